#include "text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "common/utf8.hpp"

namespace analyze {
namespace {

using namespace std::string_view_literals;

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  if (bytes.size() % width != 0)
    throw input_error("the file ends in the middle of a character: save it again as UTF-8");
  std::string out;
  char32_t high = 0;
  for (std::size_t i = 0; i < bytes.size(); i += width) {
    char32_t c = 0;
    for (std::size_t k = 0; k < width; ++k)
      c = (c << 8U) | static_cast<unsigned char>(bytes[i + (big_endian ? k : width - 1 - k)]);
    if (c >= 0xdc00 && c < 0xe000 && high != 0)
      c = 0x10000 + ((high - 0xd800) << 10U) + (c - 0xdc00);
    high = c >= 0xd800 && c < 0xdc00 ? c : 0;
    if (high == 0)
      common::append_utf8(out, c > 0x10ffff || (c >= 0xdc00 && c < 0xe000) ? 0xfffd : c);
  }
  return out;
}

std::string to_utf8(std::string bytes, notices& notes) {
  const std::string_view view = bytes;
  if (view.starts_with("PK\3\4") || view.starts_with("\xd0\xcf\x11\xe0") ||
      view.starts_with("\x1f\x8b")) {
    throw input_error("this is a workbook or an archive: unpack it, or save the sheet as CSV");
  }
  if (view.starts_with("\xff\xfe\0\0"sv)) return from_wide(view, 4, false);
  if (view.starts_with("\0\0\xfe\xff"sv)) return from_wide(view, 4, true);
  if (view.starts_with("\xff\xfe") || (view.size() > 3 && view[1] == 0 && view[3] == 0))
    return from_wide(view, 2, false);
  if (view.starts_with("\xfe\xff") || (view.size() > 3 && view[0] == 0 && view[2] == 0))
    return from_wide(view, 2, true);
  if (common::is_utf8(view)) return bytes;
  notes.emplace_back("the file is not UTF-8, and is read as Windows-1252");
  return common::from_windows_1252(view.substr(view.starts_with("\xef\xbb\xbf") ? 3 : 0));
}

}  // namespace

std::string read_bytes(const std::string& path) {
  const std::string too_large =
      "the file is larger than the limit of 1 GiB: cut it down to the columns that you need";
  std::ifstream file;
  std::string bytes;
  if (path != "-") {
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
      throw input_error("this is a folder, not a file");
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (!error && size > max_file_bytes) throw input_error(too_large);
    if (!error) bytes.reserve(size);
    file.open(path, std::ios::binary);
    if (!file) throw input_error("cannot open it: " + std::generic_category().message(errno));
  }
  std::istream& in = path == "-" ? std::cin : file;
  std::string chunk(4 * max_line_bytes, '\0');  // the longest line, in the widest encoding
  while (in.read(chunk.data(), std::ssize(chunk)) || in.gcount() > 0) {
    bytes.append(chunk, 0, in.gcount());
    if (bytes.size() > max_file_bytes) throw input_error(too_large);
    if (in && chunk.find_first_of("\r\n") == std::string::npos)
      break;  // `decode` refuses that line
  }
  if (in.bad()) throw input_error("cannot read it: " + std::generic_category().message(errno));
  return bytes;
}

std::string decode(std::string bytes, notices& notes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> respelled{
      {{"\r\r\n", "\n"},
       {"\r\n", "\n"},
       {"\r", "\n"},
       {"\u00a0", " "},
       {"\u202f", " "},
       {"\u2212", "-"},
       {"\ufeff", ""},
       {"\u200b", ""},
       {"\x1a", ""}}};
  std::string text = to_utf8(std::move(bytes), notes);
  std::size_t size = 0;
  std::size_t line = 1;
  std::size_t line_start = 0;
  for (std::size_t i = 0; i < text.size();) {
    std::string_view from(&text[i], 1);
    std::string_view to = from;
    if (const auto c = static_cast<unsigned char>(text[i]); c >= 0xc2 || c == '\r' || c == 0x1a) {
      const auto* const found = std::find_if(
          respelled.begin(), respelled.end(),
          [&](const auto& r) { return text.compare(i, r.first.size(), r.first) == 0; });
      if (found != respelled.end()) std::tie(from, to) = *found;
    } else if (c == 0) {
      throw input_error(line, "this is not a text file: it holds a zero byte. Save it as CSV");
    }
    i += from.size();
    if (to.empty()) continue;
    text[size++] = to.front();
    if (to.front() == '\n') {
      ++line;
      line_start = size;
    }
    if (size - line_start > max_line_bytes)
      throw input_error(
          line, "the line is longer than the limit of 1 MiB: put one observation on each line");
  }
  if (line > max_rows) throw input_error("the file has more than the limit of 20,000,000 lines");
  text.resize(size);
  return text;
}

std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\n'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    // The accented capitals of Latin-1 follow the byte 0xc3, 0x20 below their small letters.
    const auto c = static_cast<unsigned char>(lower[i]);
    const bool accented = i > 0 && lower[i - 1] == '\xc3' && c >= 0x80 && c < 0x9f && c != 0x97;
    lower[i] = accented ? static_cast<char>(c + 0x20) : lower_letter(lower[i]);
  }
  return lower;
}

std::string printable(std::string_view text) {
  std::string plain(text);
  std::replace_if(
      plain.begin(), plain.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }, ' ');
  return plain;
}

std::string unescaped(std::string_view name) {
  std::string plain;
  for (std::size_t i = 0; i < name.size(); i += name.substr(i).starts_with("\"\"") ? 2 : 1) {
    plain += static_cast<unsigned char>(name[i]) < 0x20 ? ' ' : name[i];
  }
  return plain;
}

std::string shown(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size < text.size() && size < 64 &&
         (static_cast<unsigned char>(text[size]) & 0xc0U) == 0x80)
    ++size;
  return '\'' + printable(text.substr(0, size)) + (size < text.size() ? "...'" : "'");
}

std::string for_shell(std::string_view text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + '\'';
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return std::equal(text.begin(), text.end(), word.begin(), word.end(),
                      [](char a, char b) { return lower_letter(a) == b; });
  });
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  const std::string lower = lowercase(text);
  return std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

std::vector<std::string_view> words_of(std::string_view text, bool (*is_in_word)(char)) {
  std::vector<std::string_view> words;
  const auto* first = std::find_if(text.begin(), text.end(), is_in_word);
  while (first != text.end()) {
    const auto* const end = std::find_if_not(first, text.end(), is_in_word);
    words.emplace_back(first, end);
    first = std::find_if(end, text.end(), is_in_word);
  }
  return words;
}

}  // namespace analyze
