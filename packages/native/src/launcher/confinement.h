#pragma once

#include <cerrno>
#include <string>
#include <system_error>
#include <vector>

namespace framefarm {

enum class Access {
  kRead,
  // Reading, and executing as a program.
  kRun,
  // Reading, writing, making and removing plain files and folders.
  kWrite,
  kDevice,
};

// Covers all that lies under the path.
struct Grant {
  Access access;
  std::string path;
};

// The Landlock versions that first govern these.
constexpr int kTruncateAbi = 3;
constexpr int kScopeAbi = 6;

// The newest version that both the kernel and this program know; 0 if the kernel has no Landlock.
int BestLandlockAbi();

// Denies this thread, and what it starts, all that the version governs and no grant allows. Absent paths are skipped.
void RestrictAccess(int abi, const std::vector<Grant>& grants);

struct FilterOptions {
  // The filter stands in for what this version lacks.
  int landlock_abi = 0;
  bool uring = false;
  bool children = false;
};

void FilterSystemCalls(const FilterOptions& options);

inline long Must(long result, const std::string& what) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), "cannot " + what);
  return result;
}

}  // namespace framefarm
