#pragma once

#include <optional>
#include <string>
#include <vector>

namespace framefarm {

struct FontQuery {
  std::string family;
  bool bold, italic;
  // With one, any font that has it will do, the more like `family` the better.
  std::optional<char32_t> character;
};

struct FontFile {
  std::string path;
  int index;
};

// Searches the fonts that are installed for all users.
std::optional<FontFile> FindInstalledFont(const FontQuery& query);

// The paths of those fonts, and of the files and folders of rules by which they are searched.
std::vector<std::string> FontSetup();

}  // namespace framefarm
