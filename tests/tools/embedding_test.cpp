// Outside projects, built as their authors would build them.
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Embedding : public Workspace {
 protected:
  Embedding() { succeed(R"(cp -r "$EXAMPLES/autoscaler" host)"); }

  /// From the archive, unpacked and then moved, so that nothing can depend on where it was made.
  void unpack() const {
    succeed(
        R"(cpack -G TGZ --config "$BUILD/CPackConfig.cmake" -B packages && tar xf packages/*.tar.gz && rm -r packages &&
        mv ebb-* ../prefix)");
  }

  void expect_one_result(const std::string& program) const {
    const std::string sequential = succeed(program + " 1");
    EXPECT_THAT(sequential, testing::EndsWith("digest 2c7569b749d90119\n"));
    for (const std::string threads : {"", " 2", " 5"}) EXPECT_EQ(succeed(program + threads), sequential);
  }
};

const std::string strict = "-Wall -Wextra -Wpedantic -Werror";

TEST_F(Embedding, FindsThePackageAndRegeneratesOnlyWhenItMust) {
  unpack();
  const auto rebuild_after = [&](const std::string& change) { return succeed(change + " && cmake --build out"); };
  rebuild_after(
      "cmake -S host -B out -G Ninja -DCMAKE_PREFIX_PATH=$TEST_ROOT/prefix -DCMAKE_CXX_COMPILER=g++ "
      "-DCMAKE_CXX_FLAGS='" +
      strict + "'");
  expect_one_result("out/autoscaler");
  EXPECT_THAT(succeed("readelf -d out/autoscaler | grep -o 'lib[a-z+_]*\\.so' | sort | xargs"),
              testing::MatchesRegex("((libc|libfmt|libgcc_s|libm|libstdc\\+\\+)\\.so[ \n])+"));

  EXPECT_THAT(rebuild_after("true"), HasSubstr("no work to do"));
  EXPECT_THAT(rebuild_after("sed -i s/0.05/0.06/ host/farm.ebb"),
              testing::AllOf(HasSubstr("Compiling Ebb model"), Not(HasSubstr("autoscaler.cpp"))));
  EXPECT_THAT(rebuild_after("true"), HasSubstr("no work to do"));
  EXPECT_THAT(succeed("touch ../prefix/bin/ebb && ninja -C out -n"), HasSubstr("Compiling Ebb model"));

  const Result mismatched =
      run("sed -i 's/service_time(size: f64)/service_time(size: f32)/; s/(request.size)/(1)/' host/farm.ebb && "
          "cmake --build out");
  EXPECT_THAT(mismatched.out, testing::ContainsRegex("autoscaler.cpp:[0-9:]+ error: .*service_time"));
}

TEST_F(Embedding, KeepsItsResultInASharedLibraryOfAFastMathHost) {
  unpack();
  write("host/main.cpp", "int drive(int, char**);\nint main(int argc, char** argv) { return drive(argc, argv); }\n");
  succeed(R"(sed -i 's/int main/int drive/; s/c_str());/&return 0;/' host/autoscaler.cpp &&
      sed -i 's/add_executable(autoscaler/add_library(autoscaler SHARED/' host/CMakeLists.txt &&
      printf 'add_executable(app main.cpp)\ntarget_link_libraries(app autoscaler)\n' >>host/CMakeLists.txt)");
  succeed(
      "cmake -S host -B out -G 'Unix Makefiles' -DCMAKE_PREFIX_PATH=$TEST_ROOT/prefix -DCMAKE_CXX_COMPILER=" EBB_CLANG
      " -DCMAKE_CXX_FLAGS='-O2 -march=native -ffast-math " +
      strict + "' && cmake --build out");
  expect_one_result("out/app");
  EXPECT_THAT(succeed("cmake --build out"), Not(testing::ContainsRegex("Compiling|Building")));
}

TEST_F(Embedding, ServesMakeThroughPkgConfig) {
  unpack();
  succeed("PKG_CONFIG_PATH=$TEST_ROOT/prefix/lib/pkgconfig make -C host CXXFLAGS=-O0");
  expect_one_result("host/autoscaler");
}

TEST_F(Embedding, RefusesAnotherVersionsCodeAndFastMath) {
  const std::string compile = R"(c++ -std=c++20 -fsyntax-only -I "$BUILD/include" )";
  succeed("ebb compile host/farm.ebb");
  expect_failure(compile + "-E -ffast-math farm.ebb.cpp >/dev/null", 1, "compile it with -fno-fast-math");
  expect_failure(R"(sed -i 's/version == "/&9/' farm.ebb.hpp && )" + compile + "farm.ebb.hpp", 1,
                 "another version of Ebb");
}

TEST_F(Embedding, LeavesAProjectThatIncludesItAlone) {
  // The host has targets with everyday names, tests, and an install of its own.
  const std::string lists = R"(cmake_minimum_required(VERSION 3.25)
project(host CXX)
enable_testing()
if(FETCH)
  include(FetchContent)
  FetchContent_Declare(ebb GIT_REPOSITORY "file://${FETCH}" GIT_TAG main)
  FetchContent_MakeAvailable(ebb)
else()
  add_subdirectory(../../ebb ebb)
endif()
ebb_add_model(farm_model farm.ebb)
add_executable(autoscaler autoscaler.cpp)
target_link_libraries(autoscaler PRIVATE farm_model)
foreach(name runtime compiler ebb tools tests ruler models_test package)
  add_custom_target(${name})
endforeach()
)";
  write("host/CMakeLists.txt", lists);
  succeed(
      R"(mkdir ../ebb && cd "$EXAMPLES/.." && cp -r CMakeLists.txt cmake compiler runtime stdlib tools "$TEST_ROOT/ebb" &&
      cd "$TEST_ROOT/ebb" && git init -q -b main && git add . && git -c user.name=test -c user.email= commit -qm test)");
  for (const std::string fetch : {"", "$TEST_ROOT/ebb"}) {
    succeed("rm -rf out && cmake -S host -B out -G Ninja -DCMAKE_UNITY_BUILD=ON -DFETCH=" + fetch);
    EXPECT_THAT(succeed("ctest --test-dir out -N"), HasSubstr("Total Tests: 0"));
    EXPECT_THAT(succeed("grep ^CMAKE_BUILD_TYPE out/CMakeCache.txt"), testing::EndsWith("=\n"));
    EXPECT_THAT(succeed("ninja -C out -t commands autoscaler | grep 'CMakeFiles/autoscaler.dir.* -c '"),
                Not(testing::ContainsRegex(" -[WfO]")));
    succeed("cmake --install out --prefix installed && test ! -e installed");
  }
  // The builds of the compiler and the engines are the same as at the top level, and would take minutes more.
  EXPECT_THAT(succeed("ninja -C out -t commands autoscaler"), HasSubstr("_deps/ebb-build/bin/ebb\" compile"));
  succeed(R"(cmake out -DEBB_PREBUILT="$BUILD/bin/ebb" -DEBB_PREBUILT_ENGINES="$BUILD/lib/libebb_runtime.a" &&
      cmake --build out --target autoscaler)");
  expect_one_result("out/autoscaler");
}

TEST_F(Embedding, TheDebianPackageNamesWhatItNeeds) {
  if (run("command -v dpkg-shlibdeps").status != 0) GTEST_SKIP() << "this is not Debian";
  // Working out the linter's libraries means reading all of Clang's symbols, which is very slow.
  succeed(R"(cpack -G DEB --config "$BUILD/CPackConfig.cmake" -B "$TEST_ROOT/packages" )"
          "-D CPACK_DEBIAN_LINT_PACKAGE_SHLIBDEPS=OFF && dpkg-deb -x ../packages/ebb_*.deb root");
  EXPECT_THAT(
      succeed("dpkg-deb -f ../packages/ebb_*.deb Depends"),
      testing::AllOf(HasSubstr("g++"), HasSubstr("libfmt-dev"), HasSubstr("libstdc++6"), Not(HasSubstr("llvm"))));
#ifdef EBB_HAS_LINTER
  EXPECT_THAT(succeed("dpkg-deb -f ../packages/ebb-lint_*.deb Depends"), HasSubstr("libclang-common-19-dev"));
#endif
  EXPECT_EQ(
      succeed(R"(grep -rlF -e "$BUILD" -e "${EXAMPLES%/*}/runtime" root/usr/lib/cmake root/usr/lib/pkgconfig; true)"),
      "");
  write("hello.ebb", "model hello;\nentity World { init { print(\"hello\"); } }\n");
  EXPECT_EQ(succeed("EBB_CACHE_DIR=cache CXXFLAGS=-O0 root/usr/bin/ebb build hello.ebb && rm -r root cache && ./hello"),
            "hello\n");
}

TEST_F(Embedding, TheCommandLinksAnExternFn) {
  write("twice.ebb",
        "model twice;\nextern fn doubled(n: u32) -> u32;\nentity E { init { print(\"{}\", doubled(21)); } }\n");
  write("my host.cpp", "#include \"twice.ebb.hpp\"\nunsigned twice::doubled(unsigned n) { return 2 * n; }\n");
  expect_failure("ebb run twice.ebb", 2, "calls extern fn 'doubled': give its C++ with --link");
  expect_failure("ebb build twice.ebb --link absent.cpp", 2, "cannot read 'absent.cpp'");
  expect_failure("ebb build twice.ebb --link 'my host.cpp' -o 'my host.cpp'", 2, "will not be overwritten");
  EXPECT_EQ(succeed("CXXFLAGS=$O0 ebb run --link 'my host.cpp' twice.ebb --threads 2"), "42\n");
}

}  // namespace
}  // namespace ebb::test
