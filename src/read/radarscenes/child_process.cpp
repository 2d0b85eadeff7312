#include "read/radarscenes/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <fstream>
#include <mutex>
#include <optional>
#include <string>
#include <system_error>

#include "radarcal/types.hpp"

namespace radarcal::io {
namespace {

constexpr rlim_t kExtraMemory = 1 << 30;
constexpr int kBusySeconds = 10;
/// ms, for each attempt. A lock that another thread held during the fork is never released in the
/// child, so a silent child is replaced. The last is given time for a slow disk.
constexpr std::array kPatience = {1000, 1000, 1000, 2000, 300'000};
constexpr std::uint32_t kMaxMessageBytes = 16 << 20;

enum class Kind : std::uint32_t { data, error, done };

struct Envelope {
  Kind kind = Kind::done;
  std::uint32_t bytes = 0;
};

void write_all(int pipe, const char* data, std::size_t bytes) {
  while (bytes > 0) {
    const ssize_t written = write(pipe, data, bytes);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) _exit(1);
    data += written;
    bytes -= static_cast<std::size_t>(written);
  }
}

void send(int pipe, Kind kind, std::string_view message) {
  const Envelope envelope{kind, static_cast<std::uint32_t>(message.size())};
  write_all(pipe, reinterpret_cast<const char*>(&envelope), sizeof envelope);
  write_all(pipe, message.data(), message.size());
}

void restart_watchdog() {
  const itimerval timer{.it_interval = {}, .it_value = {.tv_sec = kBusySeconds, .tv_usec = 0}};
  setitimer(ITIMER_PROF, &timer, nullptr);
}

void confine() {
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  // The host program's handlers are not meant for this process.
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGPIPE, SIGPROF, SIGINT, SIGTERM}) {
    std::signal(number, SIG_DFL);
  }
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  if (rlim_t pages = 0; std::ifstream("/proc/self/statm") >> pages) {
    const rlim_t most = pages * static_cast<rlim_t>(sysconf(_SC_PAGESIZE)) + kExtraMemory;
    const rlimit memory{most, most};
    setrlimit(RLIMIT_AS, &memory);
  }
  restart_watchdog();
}

/// Ends with _exit, so that the host program's buffers and destructors are left alone.
[[noreturn]] void run_child(int pipe, const std::function<void(const MessageHandler&)>& work) {
  try {
    confine();
    work([pipe](std::string_view message) {
      send(pipe, Kind::data, message);
      restart_watchdog();
    });
    send(pipe, Kind::done, {});
  } catch (const InputError& error) {
    send(pipe, Kind::error, error.what());
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

class Child {
 public:
  explicit Child(const std::function<void(const MessageHandler&)>& work) {
    // A sibling that inherited the writing end would keep the pipe open after a crash.
    static std::mutex forking;
    const std::scoped_lock lock(forking);
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
    id_ = fork();
    const int error = errno;
    if (id_ == 0) {
      close(ends[0]);
      run_child(ends[1], work);
    }
    close(ends[1]);
    pipe_ = ends[0];
    if (id_ < 0) {
      close(pipe_);
      throw std::system_error(error, std::generic_category(), "fork");
    }
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    close(pipe_);
    // The host program may have reaped it, and then the id is no longer ours.
    if (waitpid(id_, nullptr, WNOHANG) != 0) return;
    kill(id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  /// Empty if the child has ended, or has been silent for `patience` ms.
  std::optional<Kind> receive(std::string& message, int patience) {
    Envelope envelope;
    if (!read_all(reinterpret_cast<char*>(&envelope), sizeof envelope, patience) ||
        envelope.bytes > kMaxMessageBytes) {
      return std::nullopt;
    }
    message.resize(envelope.bytes);
    if (!read_all(message.data(), message.size(), patience)) return std::nullopt;
    return envelope.kind;
  }

  bool fell_silent() const { return fell_silent_; }

 private:
  bool read_all(char* data, std::size_t bytes, int patience) {
    while (bytes > 0) {
      pollfd waiting{.fd = pipe_, .events = POLLIN, .revents = 0};
      const int ready = poll(&waiting, 1, patience);
      fell_silent_ = ready == 0;
      const ssize_t got = ready > 0 ? read(pipe_, data, bytes) : ready;
      if (got < 0 && errno == EINTR) continue;
      if (got <= 0) return false;
      data += got;
      bytes -= static_cast<std::size_t>(got);
    }
    return true;
  }

  pid_t id_ = -1;
  int pipe_ = -1;
  bool fell_silent_ = false;
};

}  // namespace

bool run_in_child_process(const std::function<void(const MessageHandler& send)>& work,
                          const MessageHandler& receive) {
  std::size_t passed_on = 0;
  std::string message;
  for (const int patience : kPatience) {
    Child child(work);
    for (std::size_t number = 0; const auto kind = child.receive(message, patience); ++number) {
      if (kind == Kind::done) return true;
      if (kind == Kind::error) throw InputError(message);
      if (number < passed_on) continue;
      ++passed_on;
      receive(message);
    }
    if (!child.fell_silent()) break;
  }
  return false;
}

}  // namespace radarcal::io
