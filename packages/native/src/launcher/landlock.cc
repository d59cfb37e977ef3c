// The kernel's interface is spelt out here, as the headers of a build machine are often older than the kernel in use.

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>

#include "launcher/confinement.h"

namespace framefarm {
namespace {

// Alike on x86-64 and arm64.
constexpr long kCreateRuleset = 444;
constexpr long kAddRule = 445;
constexpr long kRestrictSelf = 446;

constexpr unsigned kAskVersion = 1;
constexpr int kPathRule = 1;

constexpr uint64_t kExecute = 1 << 0;
constexpr uint64_t kWriteFile = 1 << 1;
constexpr uint64_t kReadFile = 1 << 2;
constexpr uint64_t kReadFolder = 1 << 3;
constexpr uint64_t kRemoveFolder = 1 << 4;
constexpr uint64_t kRemoveFile = 1 << 5;
constexpr uint64_t kMakeFolder = 1 << 7;
constexpr uint64_t kMakeFile = 1 << 8;
constexpr uint64_t kMoveBetweenFolders = 1 << 13;
constexpr uint64_t kTruncate = 1 << 14;
constexpr uint64_t kControlDevice = 1 << 15;
// A rule for anything but a folder may name no others.
constexpr uint64_t kFileRights = kExecute | kWriteFile | kReadFile | kTruncate | kControlDevice;

constexpr uint64_t kBindAndConnectTcp = 0b11;
constexpr uint64_t kAbstractSocketsAndSignals = 0b11;

struct Ruleset {
  uint64_t files, network, scopes;
};

struct [[gnu::packed]] PathRule {
  uint64_t allowed;
  int32_t descriptor;
};

Ruleset GovernedBy(int abi) {
  uint64_t files = kMoveBetweenFolders - 1;
  if (abi >= 2) files |= kMoveBetweenFolders;
  if (abi >= kTruncateAbi) files |= kTruncate;
  if (abi >= 5) files |= kControlDevice;
  return {files, abi >= 4 ? kBindAndConnectTcp : 0, abi >= kScopeAbi ? kAbstractSocketsAndSignals : 0};
}

uint64_t RightsOf(Access access) {
  constexpr uint64_t kReading = kReadFile | kReadFolder;
  switch (access) {
    case Access::kRun:
      return kReading | kExecute;
    case Access::kWrite:
      return kReading | kWriteFile | kTruncate | kMakeFile | kMakeFolder | kRemoveFile | kRemoveFolder |
             kMoveBetweenFolders;
    case Access::kDevice:
      return kReading | kWriteFile | kControlDevice;
    case Access::kRead:
      break;
  }
  return kReading;
}

}  // namespace

int BestLandlockAbi() {
  return static_cast<int>(std::clamp<long>(syscall(kCreateRuleset, nullptr, size_t{0}, kAskVersion), 0, kScopeAbi));
}

void RestrictAccess(int abi, const std::vector<Grant>& grants) {
  const Ruleset governed = GovernedBy(abi);
  // An older kernel accepts the longer structure, as the fields that it lacks are zero.
  const long ruleset = Must(syscall(kCreateRuleset, &governed, sizeof governed, 0), "make a Landlock ruleset");
  for (const auto& [access, path] : grants) {
    const int opened = open(path.c_str(), O_PATH | O_CLOEXEC);
    if (opened < 0 && (errno == ENOENT || errno == ENOTDIR || errno == EACCES)) continue;
    struct stat status {};
    Must(fstat(static_cast<int>(Must(opened, "open " + path)), &status), "examine " + path);
    const PathRule rule{RightsOf(access) & governed.files & (S_ISDIR(status.st_mode) ? ~uint64_t{0} : kFileRights),
                        opened};
    Must(syscall(kAddRule, ruleset, kPathRule, &rule, 0), "grant access to " + path);
    close(opened);
  }
  Must(syscall(kRestrictSelf, ruleset, 0), "apply Landlock");
  close(static_cast<int>(ruleset));
}

}  // namespace framefarm
