#include <fcntl.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/fs.h>
#include <linux/seccomp.h>
#include <linux/sockios.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "launcher/confinement.h"

namespace framefarm {
namespace {

#if defined(__x86_64__)
constexpr uint32_t kArchitecture = AUDIT_ARCH_X86_64;
#elif defined(__aarch64__) && !defined(__AARCH64EB__)
constexpr uint32_t kArchitecture = AUDIT_ARCH_AARCH64;
#else
#error "the system call filter is written for x86-64 and arm64"
#endif

// Calls added after Linux 6.1 include new ways to change a file's mode and attributes. All x32 calls lie above it too.
constexpr uint32_t kFirstUnknownCall = 451;
constexpr uint32_t kSocketTypeBits = 0xf;

// Compares the low 32 bits of an argument, which are all that the kernel reads of those tested here.
struct Condition {
  unsigned argument;
  bool equal;
  uint32_t value;
  uint32_t mask;
};

Condition Is(unsigned argument, uint32_t value, uint32_t mask = ~0u) { return {argument, true, value, mask}; }
Condition IsNot(unsigned argument, uint32_t value, uint32_t mask = ~0u) { return {argument, false, value, mask}; }

// A seccomp program that allows whatever it is not told to refuse.
class Filter {
 public:
  Filter() {
    Load(offsetof(seccomp_data, arch));
    Add(BPF_JMP | BPF_JEQ | BPF_K, kArchitecture, 1, 0);
    Add(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS);
    Load(offsetof(seccomp_data, nr));
    Add(BPF_JMP | BPF_JGE | BPF_K, kFirstUnknownCall, 0, 1);
    Fail(ENOSYS);
  }

  void Refuse(std::initializer_list<uint32_t> calls, int error = EPERM) {
    for (const uint32_t call : calls) {
      Add(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1);
      Fail(error);
    }
  }

  void RefuseIf(uint32_t call, Condition condition) {
    Add(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 5);
    Load(offsetof(seccomp_data, args) + condition.argument * sizeof(uint64_t));
    Add(BPF_ALU | BPF_AND | BPF_K, condition.mask);
    Add(BPF_JMP | BPF_JEQ | BPF_K, condition.value, !condition.equal, condition.equal);
    Fail(EPERM);
    // Every rule starts with the call's number loaded.
    Load(offsetof(seccomp_data, nr));
  }

  void Install() {
    Add(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
    const sock_fprog program{static_cast<unsigned short>(code_.size()), code_.data()};
    // Without the flag, kernels before 5.16 turn off speculative stores for the process, which slows the encoders.
    Must(syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW, &program), "apply seccomp");
  }

 private:
  void Add(uint16_t operation, uint32_t operand, uint8_t skip_if_true = 0, uint8_t skip_if_false = 0) {
    code_.push_back({operation, skip_if_true, skip_if_false, operand});
  }
  void Load(size_t offset) { Add(BPF_LD | BPF_W | BPF_ABS, static_cast<uint32_t>(offset)); }
  void Fail(int error) { Add(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error); }

  std::vector<sock_filter> code_;
};

// Landlock does not govern Unix sockets that have a path, such as Docker's and PostgreSQL's. So no socket may be made
// but a connected pair; and no pair for datagrams, which can be sent to any address.
void RefuseSockets(Filter& filter) {
  filter.Refuse({SYS_socket, SYS_connect, SYS_bind, SYS_listen});
  filter.RefuseIf(SYS_socketpair, IsNot(0, AF_UNIX));
  filter.RefuseIf(SYS_socketpair, IsNot(1, SOCK_STREAM, kSocketTypeBits));
}

// What the owner of a file may do to it without Landlock being asked.
void RefuseFileChanges(Filter& filter, int abi) {
  filter.Refuse({SYS_fchmod, SYS_fchmodat, SYS_fchown, SYS_fchownat, SYS_utimensat, SYS_setxattr, SYS_lsetxattr,
                 SYS_fsetxattr, SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr, SYS_inotify_add_watch,
                 SYS_fanotify_init, SYS_open_by_handle_at});
#ifdef __x86_64__
  filter.Refuse({SYS_chmod, SYS_chown, SYS_lchown, SYS_utime, SYS_utimes, SYS_futimesat});
#endif
  for (const uint32_t request : {FS_IOC_SETFLAGS, FS_IOC_FSSETXATTR}) filter.RefuseIf(SYS_ioctl, Is(1, request));
  if (abi >= kTruncateAbi) return;
  filter.Refuse({SYS_truncate});
  filter.Refuse({SYS_openat2}, ENOSYS);
  // Linux truncates even a file that is not opened for writing.
  for (const uint32_t mode : {O_RDONLY, O_ACCMODE}) {
    filter.RefuseIf(SYS_openat, Is(2, mode | O_TRUNC, O_ACCMODE | O_TRUNC));
#ifdef __x86_64__
    filter.RefuseIf(SYS_open, Is(1, mode | O_TRUNC, O_ACCMODE | O_TRUNC));
#endif
  }
}

void RefuseOtherProcesses(Filter& filter, int abi) {
  filter.Refuse({SYS_ptrace, SYS_process_vm_readv, SYS_process_vm_writev, SYS_pidfd_getfd, SYS_kcmp, SYS_ioprio_set});
  filter.Refuse({SYS_shmget, SYS_shmat, SYS_shmctl, SYS_semget, SYS_semop, SYS_semtimedop, SYS_semctl, SYS_msgget,
                 SYS_msgsnd, SYS_msgrcv, SYS_msgctl, SYS_mq_open, SYS_mq_unlink});
  filter.RefuseIf(SYS_prlimit64, IsNot(0, 0));
  filter.RefuseIf(SYS_setpriority, IsNot(0, PRIO_PROCESS));
  filter.RefuseIf(SYS_setpriority, IsNot(1, 0));
  // It shares the worker's session, and so its terminal.
  for (const uint32_t request : {TIOCSTI, TIOCLINUX}) filter.RefuseIf(SYS_ioctl, Is(1, request));
  if (abi >= kScopeAbi) return;
  filter.Refuse({SYS_tkill, SYS_pidfd_send_signal});
  for (const uint32_t call : {SYS_kill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo})
    filter.RefuseIf(call, IsNot(0, getpid()));
  // These name a process to be sent SIGIO.
  for (const uint32_t command : {F_SETOWN, F_SETOWN_EX}) filter.RefuseIf(SYS_fcntl, Is(1, command));
  for (const uint32_t request : {FIOSETOWN, SIOCSPGRP}) filter.RefuseIf(SYS_ioctl, Is(1, request));
}

// So that killing the process group ends all that was started.
void RefuseLeaving(Filter& filter, bool children) {
  filter.Refuse({SYS_setsid, SYS_setpgid, SYS_unshare, SYS_setns});
  filter.RefuseIf(SYS_prctl, Is(0, PR_SET_PDEATHSIG));
  // A filter cannot see its flags. On this error the C library uses clone.
  filter.Refuse({SYS_clone3}, ENOSYS);
  filter.RefuseIf(SYS_clone, IsNot(0, 0, CLONE_NEWUSER | CLONE_PARENT));
  if (children) return;
  filter.RefuseIf(SYS_clone, Is(0, 0, CLONE_THREAD));
#ifdef __x86_64__
  filter.Refuse({SYS_fork, SYS_vfork});
#endif
}

}  // namespace

void FilterSystemCalls(const FilterOptions& options) {
  Filter filter;
  RefuseSockets(filter);
  RefuseFileChanges(filter, options.landlock_abi);
  RefuseOtherProcesses(filter, options.landlock_abi);
  RefuseLeaving(filter, options.children);
  filter.Refuse({SYS_keyctl, SYS_add_key, SYS_request_key, SYS_bpf, SYS_perf_event_open, SYS_userfaultfd, SYS_syslog});
  // What is asked through a ring does not pass this filter.
  if (!options.uring) filter.Refuse({SYS_io_uring_setup, SYS_io_uring_enter, SYS_io_uring_register}, ENOSYS);
  filter.Install();
}

}  // namespace framefarm
