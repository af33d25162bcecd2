// Calling Rust from C++.

#ifndef GLS_CPP_RUST_HPP
#define GLS_CPP_RUST_HPP

#include "gls/src/bridge/ffi.rs.h"

#include <array>
#include <charconv>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace gls
{
inline void rethrowPending()
{
    if (bridge::pendingException)
        std::rethrow_exception(std::exchange(bridge::pendingException, nullptr));
}

/// Runs a call of Rust. An exception of a user's callback comes out as it was thrown, and any other
/// error as an `Error`.
template <class Error = std::invalid_argument, class Call>
auto callRust(const Call &call)
try
{
    return call();
}
catch (const rust::Error &error)
{
    rethrowPending();
    throw Error(error.what());
}

/// The shortest text that reads back as the same number, whatever the locale.
template <class Number>
std::string toText(Number number)
{
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

/// The number that `text` is, all of it.
template <class Number>
std::optional<Number> toNumber(const std::string &text)
{
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number)
                                                                    : std::nullopt;
}

/// Rust hands out states by address, since cxx has no containers of pointers.
inline const bridge::State *stateAt(std::size_t address)
{
    return reinterpret_cast<const bridge::State *>(address); // NOLINT(performance-no-int-to-ptr)
}
} // namespace gls

#endif
