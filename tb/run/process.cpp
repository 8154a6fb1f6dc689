#include <attensim/run/process.hpp>

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

namespace attensim {

void prepare_process() {
  ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  // A limit on file size then shows as a failed write, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // Each loop keeps two traces open.
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 65'536));
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  // lp_solve frees and allocates its work arrays in every solve. Handing them back to the system each time would cost
  // more than the solve.
  ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
  ::mallopt(M_MMAP_THRESHOLD, 16 << 20);
}

}  // namespace attensim
