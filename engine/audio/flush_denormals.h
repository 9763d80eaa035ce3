#pragma once

#include <cstdint>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace polebank {

/// While one exists, this thread treats denormal numbers as zero. Every decaying filter passes
/// through them, and a processor can take a hundred times longer over each. It is set for every
/// block because the thread belongs to the audio library, which does not set it.
class FlushDenormals {
 public:
  FlushDenormals() noexcept : saved_(read()) { write(saved_ | kFlushBits); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { write(saved_); }

 private:
#ifdef __SSE__
  using Register = unsigned;
  static constexpr Register kFlushBits = 0x8040;  // flush to zero, denormals are zero
  static Register read() noexcept { return _mm_getcsr(); }
  static void write(Register bits) noexcept { _mm_setcsr(bits); }
#elif defined(__aarch64__)
  using Register = std::uint64_t;
  static constexpr Register kFlushBits = 1U << 24U;
  static Register read() noexcept {
    Register bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
  }
  static void write(Register bits) noexcept { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#else
#error "Polebank can flush denormals only on x86 and 64-bit ARM"
#endif

  Register saved_;
};

}  // namespace polebank
