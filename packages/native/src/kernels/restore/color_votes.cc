#include "kernels/restore/color_votes.h"

#include <algorithm>

namespace framefarm {

// Sweeps along blue, with the colours that are near enough on that axis in the tree.
Color NeighbourVotes::Winner(std::span<const Color> colors, std::span<const int32_t> counts, int range) {
  sums_.resize(257 * 257);
  Color best = 0;
  int most = 0;
  size_t entering = 0, leaving = 0;
  for (const Color color : colors) {
    for (; entering < colors.size() && Blue(colors[entering]) <= Blue(color) + range; ++entering) {
      Add(colors[entering], counts[entering]);
    }
    for (; Blue(colors[leaving]) < Blue(color) - range; ++leaving) Add(colors[leaving], -counts[leaving]);
    const int votes = Around(color, range);
    if (votes <= most) continue;
    best = color;
    most = votes;
  }
  for (; leaving < colors.size(); ++leaving) Add(colors[leaving], -counts[leaving]);
  return best;
}

void NeighbourVotes::Add(Color color, int count) {
  for (int g = Green(color) + 1; g <= 256; g += g & -g) {
    for (int r = Red(color) + 1; r <= 256; r += r & -r) sums_[g * 257 + r] += count;
  }
}

int NeighbourVotes::Around(Color color, int range) const {
  const int g0 = std::max(Green(color) - range, 0), g1 = std::min(Green(color) + range + 1, 256);
  const int r0 = std::max(Red(color) - range, 0), r1 = std::min(Red(color) + range + 1, 256);
  return Below(g1, r1) - Below(g0, r1) - Below(g1, r0) + Below(g0, r0);
}

int NeighbourVotes::Below(int green, int red) const {
  int sum = 0;
  for (int g = green; g > 0; g &= g - 1) {
    for (int r = red; r > 0; r &= r - 1) sum += sums_[g * 257 + r];
  }
  return sum;
}

}  // namespace framefarm
