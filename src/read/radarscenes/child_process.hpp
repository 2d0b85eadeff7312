// Runs code that cannot be trusted with corrupt input where it can do no harm.
#pragma once

#include <functional>
#include <string_view>

namespace radarcal::io {

using MessageHandler = std::function<void(std::string_view message)>;

/// Runs `work` in a forked process with no output, and passes what it sends to `receive` in this
/// one. An InputError from `work` is thrown here. Returns false if the process crashed, ran out of
/// its memory (1 GiB) or hung (10 s of processor time between two messages). `work` may be
/// started again, and must then send the same messages; each is passed on once.
bool run_in_child_process(const std::function<void(const MessageHandler& send)>& work,
                          const MessageHandler& receive);

}  // namespace radarcal::io
