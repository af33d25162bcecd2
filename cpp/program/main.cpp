// The entry point of the gls program when CMake links it. Under cargo, src/main.rs is.

#include <csignal>

extern "C" int gls_main();

int main()
{
    // As Rust's own start-up does, so that a closed pipe is an error that the program can handle.
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
    return gls_main();
}
