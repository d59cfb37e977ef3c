#include "io/remote_source.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstring>
#include <mutex>
#include <system_error>
#include <utility>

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

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {
    if (number < 0) LinkFailed(errno);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number_); }

  int get() const { return number_; }

 private:
  int number_;
};

class Link {
 public:
  explicit Link(const std::string& folder) : socket_(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    // A socket's address holds 107 bytes, which the folder's path may exceed.
    const Descriptor opened(open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
    sockaddr_un address{};
    address.sun_family = AF_UNIX;
    ("/proc/self/fd/" + std::to_string(opened.get()) + "/socket").copy(address.sun_path, sizeof address.sun_path - 1);
    while (connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) < 0) {
      if (errno != EINTR) LinkFailed(errno);
    }
  }

  std::string Ask(std::string_view json, std::span<const uint8_t> body = {}) {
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
      const ssize_t count = send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (count < 0 && errno != EINTR) LinkFailed(errno);
      if (count > 0) bytes.remove_prefix(count);
    }
  }

  void Receive(std::span<char> into) {
    while (!into.empty()) {
      const ssize_t count = recv(socket_.get(), into.data(), into.size(), 0);
      if (count == 0) LinkFailed(ECONNRESET);
      if (count < 0 && errno != EINTR) LinkFailed(errno);
      if (count > 0) into = into.subspan(count);
    }
  }

  Descriptor socket_;
};

// Has a link to itself, by which the worker tells one reader's run of reads from another's.
class RemoteSource : public ByteSource {
 public:
  RemoteSource(const std::string& folder, const std::string& hash)
      : link_(folder),
        request_start_(R"({"asset":")" + hash + R"(","ask":)"),
        size_(std::stoll(link_.Ask(request_start_ + R"("size"})"))) {}

  int64_t Size() const override { return size_; }

  size_t ReadAt(int64_t offset, std::span<uint8_t> into) override {
    size_t done = 0;
    while (done < into.size() && offset < size_) {
      if (offset < piece_start_ || offset >= piece_start_ + std::ssize(piece_)) {
        piece_ = link_.Ask(request_start_ + R"("read","offset":)" + std::to_string(offset) + "}");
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
  Link link_;
  std::string request_start_;
  int64_t size_;
  // The last answer.
  std::string piece_;
  int64_t piece_start_ = 0;
};

}  // namespace

bool IsRemote(std::string_view path) {
  if (path.size() < kHashDigits) return false;
  const size_t hash = path.size() - kHashDigits;
  return path.substr(0, hash).ends_with(kFolderName) && path.find_first_not_of("0123456789abcdef", hash) == path.npos;
}

std::unique_ptr<ByteSource> OpenRemoteSource(const std::string& path) {
  const size_t hash = path.size() - kHashDigits;
  return std::make_unique<RemoteSource>(path.substr(0, hash), path.substr(hash));
}

std::string AskWorker(const std::string& folder, std::string_view json, std::span<const uint8_t> body) {
  return Link(folder).Ask(json, body);
}

std::optional<std::string> TakeLinkFailure() {
  const std::lock_guard lock(failure_mutex);
  return std::exchange(failure, std::nullopt);
}

}  // namespace framefarm
