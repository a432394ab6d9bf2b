// Bytes to text, and small string helpers.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "input.hpp"

namespace analyze {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
/// No-break spaces become spaces, and the typographic minus a hyphen.
std::string decode(std::string bytes, notices& notes);

std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);

/// The text with a space for each control character.
std::string printable(std::string_view text);

/// A name as its cell means it: on one line, and with a single quote mark for each doubled one.
std::string unescaped(std::string_view name);

/// The text in quotes, shortened and without control characters, for a message.
std::string shown(std::string_view text);

/// The text in quotes that a shell takes away again.
std::string for_shell(std::string_view text);

/// Whether the text is one of these lower-case words, in any case.
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words);

/// Whether the text holds one of these lower-case words anywhere, in any case.
bool mentions(std::string_view text, std::initializer_list<std::string_view> words);

/// The unbroken runs of characters that pass the test.
std::vector<std::string_view> words_of(std::string_view text, bool (*is_in_word)(char));

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

}  // namespace analyze
