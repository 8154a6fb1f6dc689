#include "support/program.hpp"

#include <fstream>

using namespace attensim;
using namespace attensim::test;

namespace {

/// Stands in for all four of Slurm's commands. An array's tasks run when squeue is first asked about it properly, so a
/// sweep that stops waiting too soon finds its runs unfinished.
class MockSlurm {
 public:
  MockSlurm() {
    fs::create_directories(bin_);
    script("scontrol", "echo 'MaxArraySize            = 3'; echo 'SchedulerParameters     = (null)'");
    script("sbatch", std::string(submit) + "echo 4242");
    script("squeue", list);
    script("scancel", "");
  }

  static constexpr const char* submit = R"(
    for word; do case $word in --array=0-*) echo "${word#--array=0-}" >"$here/last";; esac; done
    shift $(($# - 3))
    echo "sh '$1' '$2' '$3'" >"$here/task"
  )";
  static constexpr const char* list = R"sh(
    test -e "$here/task" || exit 0
    for task in $(seq 0 "$(cat "$here/last")"); do SLURM_ARRAY_TASK_ID=$task sh "$here/task"; echo "4242_$task"; done
    rm "$here/task"
  )sh";

  void script(const std::string& command, const std::string& body) const {
    std::ofstream(bin_ / command) << "#!/bin/sh\nhere=${0%/*}\necho \"${0##*/} $*\" >>\"$here/calls\"\n"
                                  << body << '\n';
    fs::permissions(bin_ / command, fs::perms::owner_all);
  }

  /// Three runs, which pass.
  [[nodiscard]] Outcome sweep(const Words& environment = {}) const {
    Words command{"env", "-i", "PATH=" + bin_.string() + ":/usr/bin:/bin"};
    command.insert(command.end(), environment.begin(), environment.end());
    command.insert(command.end(), {ATTENSIM_PROGRAM, "sweep", example("reactor-mac-ideal"), "--vary", "seed=1..3", "-o",
                                   folder_, "--slurm"});
    return execute(command);
  }

  [[nodiscard]] std::string calls() const { return slurp(bin_ / "calls"); }

 private:
  fs::path bin_ = scratch("bin");
  fs::path folder_ = scratch("sweep");
};

}  // namespace

BOOST_AUTO_TEST_SUITE(slurm)

BOOST_AUTO_TEST_CASE(its_error_text_reaches_the_user) {
  const MockSlurm slurm;
  slurm.script("sbatch", "test -S /dev/stderr || echo 'sbatch: error: invalid partition specified' >&2; exit 1");
  const Outcome refused = slurm.sweep();
  BOOST_TEST((refused.status > 1 && mentions(refused.err, "invalid partition specified")), refused.err);
  slurm.script("sbatch", "echo 'nothing was submitted'");
  BOOST_TEST(mentions(slurm.sweep().err, "sbatch named no job: nothing was submitted"));
}

BOOST_AUTO_TEST_CASE(an_array_stays_within_max_array_tasks) {
  const MockSlurm slurm;
  slurm.script("scontrol",
               "echo 'MaxArraySize = 1001'; echo 'SchedulerParameters = bf_continue,Max_Array_Tasks=2,defer'");
  BOOST_TEST(slurm.sweep().status == 0);
  BOOST_TEST(mentions(slurm.calls(), "--array=0-1 "));
  BOOST_TEST(mentions(slurm.calls(), "--array=0-0 "));
}

BOOST_AUTO_TEST_CASE(the_users_filters_do_not_reach_squeue) {
  const MockSlurm slurm;
  slurm.script("sbatch", std::string(MockSlurm::submit) + "test \"$SBATCH_ACCOUNT\" = ours && echo 4242");
  slurm.script("squeue", std::string("test -z \"$SQUEUE_PARTITION$SQUEUE_STATES\" || exit 0") + MockSlurm::list);
  const Outcome sweep = slurm.sweep({"SQUEUE_PARTITION=other", "SQUEUE_STATES=S", "SBATCH_ACCOUNT=ours"});
  BOOST_TEST(sweep.status == 0, sweep.out << sweep.err);
}

BOOST_AUTO_TEST_CASE(a_job_on_another_cluster_is_cancelled_and_awaited_there) {
  const MockSlurm slurm;
  slurm.script("scontrol", "test \"$1\" = --clusters=far && echo 'MaxArraySize = 2' || echo 'MaxArraySize = 9'");
  slurm.script("sbatch", std::string(MockSlurm::submit) + "echo '4242;far'; echo 'sbatch: warning: low credit' >&2");
  slurm.script("squeue", "kill -TERM $PPID; echo 4242_0");
  slurm.script("scancel", "echo \"scancel: error: state '$SCANCEL_STATE'\" >&2; exit 1");
  const Outcome stopped = slurm.sweep({"SBATCH_CLUSTERS=near,far", "SCANCEL_STATE=PENDING"});
  BOOST_TEST(mentions(slurm.calls(), "--array=0-1 "));
  BOOST_TEST(mentions(slurm.calls(), "scancel --clusters=far 4242\n"));
  BOOST_TEST(mentions(stopped.err, "job 4242 on far was not cancelled: scancel: error: state ''"));

  slurm.script("squeue", std::string("test \"$1\" = --clusters=far || exit 0; echo 'CLUSTER: far'") + MockSlurm::list);
  const Outcome resumed = slurm.sweep();
  BOOST_TEST(mentions(resumed.err, "waiting for Slurm job 4242 on far"));
  BOOST_TEST(resumed.status == 0, resumed.out << resumed.err);
}

BOOST_AUTO_TEST_SUITE_END()
