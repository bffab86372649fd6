#ifndef EXPERIMENTS_DATA_FORMATS_NUMBER_LIST_H_
#define EXPERIMENTS_DATA_FORMATS_NUMBER_LIST_H_

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

// A whole vector in one field of a text file, as Python, NumPy, JSON and databases print it:
// "[1, 2]", "[1. 2.]", "array([1, 2], dtype=float32)", "{1,2}", "(1, 2)", or a bare "1 2".

namespace creg::experiments {

// For text that begins with an opening bracket: one past the bracket that closes it, or npos if the
// text ends first. Nothing if a list of numbers cannot begin like this.
std::optional<size_t> EndOfNumberList(std::string_view text);

// Whether the field is in brackets.
bool IsBracketed(std::string_view field);

// Whether it is a list whose middle NumPy has replaced with "...".
bool IsShortenedList(std::string_view field);

// The items of the list, which need not be numbers. A field that is no list is one item.
void SplitNumberList(std::string_view field, std::vector<std::string_view>& items);

// How many numbers the field lists. 0 if it holds anything else, or is one bare number.
size_t LengthOfNumberList(std::string_view field);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_NUMBER_LIST_H_
