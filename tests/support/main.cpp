#include <attensim/system/simulate.hpp>

#include <boost/test/unit_test.hpp>

int sc_main(int argc, char** argv) {
  attensim::configure_kernel();  // any SystemC warning now fails the test
  return boost::unit_test::unit_test_main([] { return true; }, argc, argv);
}
