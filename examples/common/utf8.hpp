// Text from outside, in whatever bytes it comes, as valid UTF-8.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace common {

inline void append_utf8(std::string& out, char32_t c) {
  const unsigned tail = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  out += static_cast<char>(std::array{0x00U, 0xc0U, 0xe0U, 0xf0U}.at(tail) | (c >> (6 * tail)));
  for (unsigned k = tail; k > 0; --k)
    out += static_cast<char>(0x80U | ((c >> (6 * k - 6)) & 0x3fU));
}

/// The bytes of the UTF-8 character that starts a text which is not empty, or 0 if none does.
inline std::size_t character_size(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) return 1;
  const std::size_t size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || bytes.size() < size) return 0;
  char32_t c = lead & (0x7fU >> size);
  for (const char byte : bytes.substr(1, size - 1)) {
    const auto next = static_cast<unsigned char>(byte);
    if ((next & 0xc0U) != 0x80) return 0;
    c = (c << 6U) | (next & 0x3fU);
  }
  const bool overlong = (size == 3 && c < 0x800) || (size == 4 && c < 0x10000);
  const bool surrogate = c >= 0xd800 && c < 0xe000;
  return overlong || surrogate || c > 0x10ffff ? 0 : size;
}

inline bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t size = character_size(bytes);
    if (size == 0) return false;
    bytes.remove_prefix(size);
  }
  return true;
}

inline std::string from_windows_1252(std::string_view bytes) {
  // The code page differs from Latin-1 only in 0x80 to 0x9f.
  constexpr std::u32string_view extra =
      U"€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
  std::string out;
  for (const char byte : bytes) {
    const auto c = static_cast<unsigned char>(byte);
    append_utf8(out, c >= 0x80 && c < 0xa0 ? extra[c - 0x80] : c);
  }
  return out;
}

/// Keeps what is UTF-8 and reads each other byte as Windows-1252, as a path or a message may hold
/// both.
inline std::string as_utf8(std::string_view bytes) {
  std::string out;
  while (!bytes.empty()) {
    const std::size_t size = character_size(bytes);
    const std::string_view taken = bytes.substr(0, size == 0 ? 1 : size);
    out += size == 0 ? from_windows_1252(taken) : std::string(taken);
    bytes.remove_prefix(taken.size());
  }
  return out;
}

}  // namespace common
