#include <gtest/gtest.h>

#include <cstdlib>

int main(int count, char** words) {
  // Properties are seeded unless the caller says otherwise. No other thread exists yet.
  setenv("RC_PARAMS", "seed=1 max_success=200", 0);  // NOLINT(concurrency-mt-unsafe)
  testing::InitGoogleTest(&count, words);
  return RUN_ALL_TESTS();
}
