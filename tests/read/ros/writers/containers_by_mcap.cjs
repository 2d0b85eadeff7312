// Usage: OUT. Has the MCAP project's own writer store OUT/messages.json, with checksums.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { McapWriter } = require("@mcap/core");

const out = process.argv[2];
const drive = JSON.parse(fs.readFileSync(`${out}/messages.json`));

const compressWith = (compression) => (input) => ({
  compression,
  compressedData: execFileSync(compression, ["-c"], { input }),
});

async function write(name, options) {
  const file = fs.openSync(`${out}/${name}`, "w");
  let position = 0n;
  const writable = {
    position: () => position,
    write: async (bytes) => void (position += BigInt(fs.writeSync(file, bytes))),
  };
  const writer = new McapWriter({ writable, chunkSize: 2000, ...options });
  await writer.start({ profile: "ros2", library: "@mcap/core" });
  const schemaId = await writer.registerSchema({
    name: drive.type,
    encoding: "ros2msg",
    data: Buffer.from(drive.definition),
  });
  const channels = {};
  for (const [time, topic, data] of drive.messages) {
    const channel = { schemaId, topic, messageEncoding: "cdr", metadata: new Map() };
    channels[topic] ??= await writer.registerChannel(channel);
    await writer.addMessage({
      channelId: channels[topic],
      sequence: 0,
      logTime: BigInt(time),
      publishTime: BigInt(time),
      data: Buffer.from(data, "base64"),
    });
  }
  await writer.end();
  fs.closeSync(file);
}

(async () => {
  await write("mcap_plain.mcap", {});
  await write("mcap_lz4.mcap", { compressChunk: compressWith("lz4") });
  await write("mcap_zstd.mcap", { compressChunk: compressWith("zstd"), useMessageIndex: false });
  await write("mcap_unchunked.mcap", { useChunks: false });
  await write("mcap_bare_summary.mcap", { repeatSchemas: false, repeatChannels: false });
})();
