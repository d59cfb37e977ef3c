#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace framefarm {

// Blue, green and red from the high byte down: of equally common colours, the lowest wins.
using Color = int32_t;
inline int Blue(Color color) { return color >> 16; }
inline int Green(Color color) { return color >> 8 & 255; }
inline int Red(Color color) { return color & 255; }

// Gives each colour the votes of all that are within a range of it on every axis, in n log n time.
class NeighbourVotes {
 public:
  // The colours must ascend.
  Color Winner(std::span<const Color> colors, std::span<const int32_t> counts, int range);

 private:
  void Add(Color color, int count);
  int Around(Color color, int range) const;
  int Below(int green, int red) const;

  std::vector<int> sums_;  // A Fenwick tree over green and red; all 0 between calls.
};

}  // namespace framefarm
