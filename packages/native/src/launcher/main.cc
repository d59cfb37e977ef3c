// Confines itself and then becomes a render process. Landlock binds only the calling thread, so it must be applied
// before Node starts any.
//
//   framefarm-launcher --support      prints what this kernel can enforce, as JSON
//   framefarm-launcher [--parent PID] [--landlock ABI] [--read|--run|--write|--device PATH]...
//                      [--seccomp] [--uring] [--children] [--urgent] -- PROGRAM [ARGUMENT]...
//
// If something that is asked for cannot be applied, the program is not started.

#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string_view>

#include "launcher/confinement.h"

namespace framefarm {
namespace {

constexpr int kNiceness = 10;
// Someone is waiting for it. The kernel gives it six times the share of the others.
constexpr int kUrgentNiceness = 2;
constexpr int kFirstOomVictim = 1000;
constexpr int kNotStarted = 125;

struct Launch {
  pid_t parent = getppid();
  std::vector<Grant> grants;
  bool seccomp = false;
  int niceness = kNiceness;
  FilterOptions filter;
  char** command = nullptr;
};

Launch Parse(char** words) {
  const std::map<std::string, Access> accesses = {
      {"--read", Access::kRead}, {"--run", Access::kRun}, {"--write", Access::kWrite}, {"--device", Access::kDevice}};
  Launch launch;
  const auto next = [&words] {
    if (!*words) throw std::invalid_argument("the arguments must end with -- PROGRAM");
    return std::string(*words++);
  };
  for (std::string option = next(); option != "--"; option = next()) {
    if (accesses.contains(option)) {
      launch.grants.push_back({accesses.at(option), next()});
    } else if (option == "--parent") {
      launch.parent = std::stoi(next());
    } else if (option == "--landlock") {
      launch.filter.landlock_abi = std::stoi(next());
    } else if (option == "--seccomp") {
      launch.seccomp = true;
    } else if (option == "--urgent") {
      launch.niceness = kUrgentNiceness;
    } else if (option == "--uring") {
      launch.filter.uring = true;
    } else if (option == "--children") {
      launch.filter.children = true;
    } else {
      throw std::invalid_argument("there is no option " + option);
    }
  }
  launch.command = words;
  next();
  return launch;
}

// With no_new_privs, not even root gets its capabilities back by executing a program.
void DropPrivileges() {
  Must(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), "set no_new_privs");
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {};
  Must(syscall(SYS_capset, &header, none), "drop capabilities");
}

void GiveWay(int niceness) {
  // A group of its own keeps the terminal's Ctrl-C away until the worker has handed its task back. A session of its
  // own would be an autogroup, in which niceness counts for nothing against the worker.
  if (getpgrp() != getpid()) Must(setpgid(0, 0), "start a process group");
  errno = 0;
  if (nice(niceness) == -1 && errno != 0) Must(-1, "lower the priority");
  // Some containers do not allow this; the OOM killer then goes by size alone.
  std::ofstream("/proc/self/oom_score_adj") << kFirstOomVictim;
  const rlimit nothing{0, 0};
  Must(setrlimit(RLIMIT_CORE, &nothing), "turn off core dumps");
}

// Tries each, as a container's own filter may refuse what the kernel has.
void PrintSupport() {
  DropPrivileges();
  const auto works = [](auto apply) {
    try {
      apply();
      return true;
    } catch (const std::system_error&) {
      return false;
    }
  };
  const int abi = BestLandlockAbi();
  const bool landlock = abi > 0 && works([abi] { RestrictAccess(abi, {}); });
  const bool seccomp = works([] { FilterSystemCalls({}); });
  std::printf("{\"landlock\":%d,\"seccomp\":%s}\n", landlock ? abi : 0, seccomp ? "true" : "false");
}

void Start(const Launch& launch) {
  GiveWay(launch.niceness);
  DropPrivileges();
  Must(prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0), "set the parent-death signal");
  if (getppid() != launch.parent) throw std::runtime_error("the worker has ended");
  if (launch.filter.landlock_abi > 0) RestrictAccess(launch.filter.landlock_abi, launch.grants);
  if (launch.seccomp) FilterSystemCalls(launch.filter);
  Must(execv(launch.command[0], launch.command), std::string("start ") + launch.command[0]);
}

}  // namespace
}  // namespace framefarm

int main(int count, char** words) {
  try {
    if (count == 2 && std::string_view(words[1]) == "--support") {
      framefarm::PrintSupport();
    } else {
      framefarm::Start(framefarm::Parse(words + 1));
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "framefarm-launcher: %s\n", error.what());
    return framefarm::kNotStarted;
  }
}
