#include "io/remote_source.h"

#include <sys/socket.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cerrno>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <system_error>
#include <utility>
#include <vector>

namespace framefarm {
namespace {

static_assert(std::endian::native == std::endian::little, "lengths are sent as they lie in memory");

constexpr std::string_view kFolderName = "/.framefarm-inputs/";
constexpr size_t kHashDigits = 64;

std::mutex failure_mutex;
std::optional<std::string> failure;

[[noreturn]] void LinkFailed(int code) {
  const std::system_error error(code, std::generic_category(), "the render process cannot reach its worker");
  const std::lock_guard lock(failure_mutex);
  failure = error.what();
  throw error;
}

// The descriptors of the sockets, with spaces between them. Only a render process has it.
constexpr char kLinksVariable[] = "FRAMEFARM_LINKS";

struct IdleLinks {
  IdleLinks() {
    const char* listed = std::getenv(kLinksVariable);
    if (!listed) LinkFailed(ENOTCONN);
    std::istringstream numbers(listed);
    for (int socket; numbers >> socket;) sockets.push_back(socket);
  }

  std::mutex mutex;
  std::condition_variable returned;
  std::vector<int> sockets;
};

// Has one of the sockets to itself for as long as it lives.
class Link {
 public:
  Link() {
    std::unique_lock lock(idle_.mutex);
    idle_.returned.wait(lock, [this] { return !idle_.sockets.empty(); });
    socket_ = idle_.sockets.back();
    idle_.sockets.pop_back();
  }
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() {
    const std::lock_guard lock(idle_.mutex);
    idle_.sockets.push_back(socket_);
    idle_.returned.notify_one();
  }

  std::string Ask(std::string_view json, std::span<const uint8_t> body) {
    const uint32_t lengths[] = {static_cast<uint32_t>(json.size()), static_cast<uint32_t>(body.size())};
    Send(std::string(reinterpret_cast<const char*>(lengths), sizeof lengths).append(json));
    Send({reinterpret_cast<const char*>(body.data()), body.size()});
    struct {
      uint32_t refused, length;
    } head{};
    Receive({reinterpret_cast<char*>(&head), sizeof head});
    std::string answer(head.length, '\0');
    Receive(answer);
    if (head.refused) throw std::runtime_error(answer);
    return answer;
  }

 private:
  void Send(std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t count = send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (count < 0 && errno != EINTR) LinkFailed(errno);
      if (count > 0) bytes.remove_prefix(count);
    }
  }

  void Receive(std::span<char> into) {
    while (!into.empty()) {
      const ssize_t count = recv(socket_, into.data(), into.size(), 0);
      if (count == 0) LinkFailed(ECONNRESET);
      if (count < 0 && errno != EINTR) LinkFailed(errno);
      if (count > 0) into = into.subspan(count);
    }
  }

  static IdleLinks& Idle() {
    // Never destroyed, as threads may still be reading when the process ends.
    static IdleLinks* const idle = new IdleLinks;
    return *idle;
  }

  IdleLinks& idle_ = Idle();
  int socket_;
};

// By its number the worker tells one reader's run of reads from another's.
std::atomic<int64_t> readers = 0;

class RemoteSource : public ByteSource {
 public:
  explicit RemoteSource(const std::string& request_start)
      : read_start_(request_start + R"("read","reader":)" + std::to_string(readers++) + R"(,"offset":)"),
        size_(std::stoll(AskWorker(request_start + R"("size"})"))) {}

  int64_t Size() const override { return size_; }

  size_t ReadAt(int64_t offset, std::span<uint8_t> into) override {
    size_t done = 0;
    while (done < into.size() && offset < size_) {
      if (offset < piece_start_ || offset >= piece_start_ + std::ssize(piece_)) {
        piece_ = AskWorker(read_start_ + std::to_string(offset) + "}");
        piece_start_ = offset;
        if (piece_.empty()) LinkFailed(ENODATA);
      }
      const size_t count = piece_.copy(reinterpret_cast<char*>(&into[done]), into.size() - done, offset - piece_start_);
      done += count;
      offset += static_cast<int64_t>(count);
    }
    return done;
  }

 private:
  std::string read_start_;
  int64_t size_;
  // The last answer.
  std::string piece_;
  int64_t piece_start_ = 0;
};

}  // namespace

bool IsRemote(std::string_view path) {
  if (path.size() < kHashDigits || !std::getenv(kLinksVariable)) return false;
  const size_t hash = path.size() - kHashDigits;
  return path.substr(0, hash).ends_with(kFolderName) && path.find_first_not_of("0123456789abcdef", hash) == path.npos;
}

std::unique_ptr<ByteSource> OpenRemoteSource(const std::string& path) {
  const std::string request_start = R"({"asset":")" + path.substr(path.size() - kHashDigits) + R"(","ask":)";
  if (AskWorker(request_start + R"("link"})") == "1") return nullptr;
  return std::make_unique<RemoteSource>(request_start);
}

std::string AskWorker(std::string_view json, std::span<const uint8_t> body) { return Link().Ask(json, body); }

std::optional<std::string> TakeLinkFailure() {
  const std::lock_guard lock(failure_mutex);
  return std::exchange(failure, std::nullopt);
}

}  // namespace framefarm
