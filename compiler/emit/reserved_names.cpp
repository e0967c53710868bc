#include "emit/reserved_names.hpp"

#include <algorithm>
#include <array>
#include <string>

#include <llvm/ADT/StringExtras.h>

namespace ebb::compiler {
namespace {

// Hosts depend on the C++ names of their models, so these lists only grow, and only by names that did not compile.

constexpr std::string_view keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool case catch char char8_t char16_t char32_t class compl "
    "concept const consteval constexpr constinit const_cast co_await co_return co_yield decltype default delete "
    "do double dynamic_cast enum explicit export extern float friend goto inline int long mutable namespace new "
    "noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires "
    "short signed sizeof static static_assert static_cast struct switch template this thread_local throw try "
    "typedef typeid typename typeof union unsigned using virtual void volatile wchar_t xor xor_eq ";

constexpr std::string_view lower_case_macros =
    " errno i386 linux math_errhandling sa_handler sa_sigaction sched_priority si_addr si_addr_lsb si_arch si_band "
    "si_call_addr si_fd si_int si_lower si_overrun si_pid si_pkey si_ptr si_status si_stime si_syscall si_timerid "
    "si_uid si_upper si_utime si_value sigev_notify_attributes sigev_notify_function st_atime st_ctime st_mtime "
    "stderr stdin stdout unix ";

constexpr std::string_view generated_names = " CoreState Model NonCoreState ebb std stdlib ";

// What C and POSIX headers declare globally, apart from the families in `is_global_name`.
constexpr std::string_view c_library_names =
    " DIR FILE a64l abort abs access acct acos acosh adjtime alarm aligned_alloc alloca arc4random arc4random_buf "
    "arc4random_uniform asctime asin asinh asprintf at_quick_exit atan atan2 atanh atexit atof atoi atol basename "
    "bcmp bcopy bind_textdomain_codeset bindtextdomain brk bsearch btowc bzero calloc canonicalize "
    "canonicalize_file_name cbrt ceil chdir chmod chown chroot clearenv clearerr clock clock_adjtime "
    "clock_getcpuclockid clock_getres clock_gettime clock_nanosleep clock_settime clone close close_range "
    "closefrom confstr copy_file_range copysign cos cosh creat crypt ctermid ctime cuserid daddl daemon daylight "
    "dcgettext dcngettext ddivl dfmal dgettext difftime div dmull dngettext dprintf drand48 drand48_data drem "
    "dsqrtl dsubl dup dup2 dup3 duplocale dysize eaccess ecvt endusershell environ erand48 erf erfc euidaccess "
    "execl execle execlp execv execve execveat execvp execvpe exit exp exp10 exp2 explicit_bzero expm1 f_owner_ex "
    "fabs faccessat fadd fallocate fchdir fchmod fchmodat fchown fchownat fclose fcloseall fcntl fcvt fd_mask "
    "fd_set fdatasync fdim fdiv fdopen feof ferror fexecve fflush ffma ffs fgetc fgetpos fgets fgetwc fgetws "
    "file_handle fileno finite flock flockfile floor fma fmax fmaximum fmaximum_mag fmaximum_mag_num fmaximum_num "
    "fmaxmag fmemopen fmin fminimum fminimum_mag fminimum_mag_num fminimum_num fminmag fmod fmt fmul fopen "
    "fopencookie fork fpathconf fprintf fputc fputs fputwc fputws fread free freelocale freopen frexp fromfp "
    "fromfpx fscanf fseek fseeko fsetpos fsqrt fstat fstatat fsub fsync ftell ftello ftruncate ftrylockfile "
    "funlockfile futimens futimes futimesat fwide fwprintf fwrite fwscanf gamma gcvt get_current_dir_name getc "
    "getchar getcpu getcwd getdate getdate_err getdelim getdomainname getdtablesize getegid getentropy getenv "
    "geteuid getgid getgroups gethostid gethostname getitimer getline getloadavg getlogin getopt getpagesize "
    "getpass getpayload getpgid getpgrp getpid getppid getpt getresgid getresuid getsid getsubopt gettext gettid "
    "gettimeofday getuid getumask getusershell getw getwc getwchar getwd gmtime grantpt group_member gsignal "
    "hypot ilogb index initstate iovec isalnum isalpha isascii isatty isblank iscanonical iscntrl isctype isdigit "
    "iseqsig isfinite isgraph isinf isinff isinfl islower isnan isnanf isnanl isprint ispunct issignaling isspace "
    "isupper isxdigit iszero itimerspec itimerval j0 j1 jn jrand48 kill killpg l64a labs lchmod lchown lcong48 "
    "lconv ldexp ldiv lgamma link linkat llabs lldiv llogb llrint llround localeconv localtime lockf log log10 "
    "log1p log2 logb lrand48 lrint lround lseek lstat lutimes madvise main malloc mblen mbrlen mbrtowc mbsinit "
    "mbsnrtowcs mbsrtowcs mbstowcs mbtowc memccpy memchr memcmp memcpy memfd_create memfrob memmem memmove "
    "mempcpy memrchr memset mincore mkdir mkdirat mkdtemp mkfifo mkfifoat mknod mknodat mkostemp mkostemps "
    "mkstemp mkstemps mktemp mktime mlock mlock2 mlockall mmap modf mprotect mrand48 mremap msync munlock "
    "munlockall munmap name_to_handle_at nan nanosleep nearbyint newlocale nextafter nextdown nexttoward nextup "
    "ngettext nice nrand48 obstack obstack_printf obstack_vprintf on_exit open open_by_handle_at open_memstream "
    "open_wmemstream openat optarg opterr optind optopt pathconf pause pclose perror pipe pipe2 pkey_alloc "
    "pkey_free pkey_get pkey_mprotect pkey_set popen pow pread printf process_madvise process_mrelease profil "
    "program_invocation_name program_invocation_short_name pselect psiginfo psignal ptsname putc putchar putenv "
    "puts putw putwc putwchar pwrite qecvt qfcvt qgcvt qsort quick_exit raise rand random random_data rawmemchr "
    "read readahead readlink readlinkat realloc reallocarray realpath remainder remap_file_pages remove remquo "
    "rename renameat renameat2 revoke rewind rindex rint rmdir round roundeven rpmatch rusage sbrk scalb scalbln "
    "scalbn scanf secure_getenv seed48 select setbuf setbuffer setdomainname setegid setenv seteuid setgid "
    "sethostid sethostname setitimer setlinebuf setlocale setlogin setns setpayload setpayloadsig setpgid setpgrp "
    "setregid setresgid setresuid setreuid setsid setstate settimeofday setuid setusershell setvbuf shm_open "
    "shm_unlink sigabbrev_np sigaction sigaddset sigaltstack sigandset sigblock sigcontext sigdelset sigdescr_np "
    "sigemptyset sigevent sigfillset siggetmask sighold sigignore siginterrupt sigisemptyset sigismember signal "
    "signbit signgam significand sigorset sigpause sigpending sigprocmask sigqueue sigrelse sigreturn sigset "
    "sigsetmask sigstack sigsuspend sigtimedwait sigval sigwait sigwaitinfo sin sincos sinh sleep snprintf splice "
    "sprintf sqrt srand srand48 srandom sscanf ssignal stat statx statx_timestamp stderr stdin stdout stpcpy "
    "stpncpy strcasecmp strcasestr strcat strchr strchrnul strcmp strcoll strcpy strcspn strdup strerror "
    "strerrordesc_np strerrorname_np strfromd strfromf strfroml strfry strftime strlen strncasecmp strncat "
    "strncmp strncpy strndup strnlen strpbrk strptime strrchr strsep strsignal strspn strstr strtod strtof strtok "
    "strtol strtold strtoq strtoul strtouq strverscmp strxfrm swab swprintf swscanf symlink symlinkat sync "
    "sync_file_range syncfs syscall sysconf system sysv_signal tan tanh tcgetpgrp tcsetpgrp tee tempnam "
    "textdomain tgamma tgkill time timegm timelocal timer_create timer_delete timer_getoverrun timer_gettime "
    "timer_settime timespec timespec_get timespec_getres timeval timex timezone tm tmpfile tmpnam toascii tolower "
    "totalorder totalordermag toupper trunc truncate ttyname ttyslot tzname tzset u_char u_int u_long u_short "
    "ualarm ufromfp ufromfpx uint ulong umask ungetc ungetwc unlink unlinkat unlockpt unsetenv unshare uselocale "
    "ushort usleep utimensat utimes va_list valloc vasprintf vdprintf vfork vfprintf vfscanf vfwprintf vfwscanf "
    "vhangup vmsplice vprintf vscanf vsnprintf vsprintf vsscanf vswprintf vswscanf vwprintf vwscanf wait wait3 "
    "wait4 waitid waitpid wcpcpy wcpncpy wcrtomb wctob wctomb wctrans wctype wcwidth wprintf write wscanf y0 y1 "
    "yn ";

bool is_in(std::string_view list, std::string_view name) {
  return list.find(" " + std::string(name) + " ") != std::string_view::npos;
}

}  // namespace

bool is_reserved(std::string_view name) {
  return is_in(keywords, name) || is_in(lower_case_macros, name) || is_in(generated_names, name);
}

bool may_be_macro(std::string_view name) {
  if (!llvm::isUpper(name.front()) || name.ends_with('_')) return false;
  const bool is_camel_case =
      name.find('_') == std::string_view::npos && std::any_of(name.begin(), name.end(), llvm::isLower);
  return !is_camel_case || name.starts_with("PRI") || name.starts_with("SCN");
}

bool is_global_name(std::string_view name) {
  constexpr auto prefixes = std::to_array<std::string_view>(
      {"pthread_", "sched_", "posix_", "sem_", "wcs", "wmem", "isw", "towc", "towl", "towu"});
  constexpr auto variants = std::to_array<std::string_view>(
      {"", "f", "l", "ll", "_r", "f_r", "l_r", "_l", "_unlocked", "64", "f32", "f64", "f128", "f32x", "f64x"});
  return name.ends_with("_t") ||
         std::any_of(prefixes.begin(), prefixes.end(),
                     [&](std::string_view prefix) { return name.starts_with(prefix); }) ||
         std::any_of(variants.begin(), variants.end(), [&](std::string_view suffix) {
           return name.ends_with(suffix) && is_in(c_library_names, name.substr(0, name.size() - suffix.size()));
         });
}

}  // namespace ebb::compiler
