// Lays frames on a flat background: borders, stacks and insets.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class Canvas : public Kernel {
 public:
  explicit Canvas(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      Layout layout{p["width"].Int(), p["height"].Int(), p["background"].Float(), {}};
      for (const Params& corner : p["corners"].Items()) {
        layout.corners.push_back({corner["left"].Int(), corner["top"].Int()});
      }
      layouts_.push_back(std::move(layout));
    }
  }

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Layout& layout : layouts_) {
      const size_t index = frame.size();
      const Plane target = Plane::Allocate(work.pool, layout.width, layout.height, work.input().at(index).sample_bytes);
      std::vector<Tile> tiles;
      for (size_t i = 0; i < layout.corners.size(); ++i) {
        const Plane& source = work.input(i).at(index);
        if (source.sample_bytes != target.sample_bytes) throw std::invalid_argument("the tiles differ in sample type");
        const Tile tile = Place(source, layout.corners[i], target);
        if (tile.left < tile.right && tile.top < tile.bottom) tiles.push_back(tile);
      }
      VisitSampleType(target.sample_bytes,
                      [&]<typename T>(T) { Draw(tiles, static_cast<T>(layout.background), target); });
      frame.push_back(target);
    }
    return frame;
  }

 private:
  struct Corner {
    int left, top;
  };
  struct Layout {
    int width, height;
    float background;
    std::vector<Corner> corners;
  };
  // The edges are those of the part that lies on the canvas.
  struct Tile {
    const Plane* source;
    Corner corner;
    int left, top, right, bottom;
  };

  static Tile Place(const Plane& source, Corner corner, const Plane& target) {
    const auto within = [](int64_t edge, int size) { return static_cast<int>(std::clamp<int64_t>(edge, 0, size)); };
    return {&source,
            corner,
            within(corner.left, target.width),
            within(corner.top, target.height),
            within(int64_t{corner.left} + source.width, target.width),
            within(int64_t{corner.top} + source.height, target.height)};
  }

  // Only the gaps get the background, so that borders and stacks write each sample once.
  template <typename T>
  static void Draw(const std::vector<Tile>& tiles, T background, const Plane& target) {
    std::vector<Tile> from_left = tiles;
    std::ranges::sort(from_left, {}, &Tile::left);
    for (int y = 0; y < target.height; ++y) {
      T* row = target.Row<T>(y);
      int covered = 0;
      for (const Tile& tile : from_left) {
        if (y < tile.top || y >= tile.bottom) continue;
        if (covered < tile.left) std::fill(row + covered, row + tile.left, background);
        covered = std::max(covered, tile.right);
      }
      std::fill(row + covered, row + target.width, background);
      for (const Tile& tile : tiles) {
        if (y < tile.top || y >= tile.bottom) continue;
        const T* samples = tile.source->Row<T>(y - tile.corner.top) + (tile.left - tile.corner.left);
        std::copy_n(samples, tile.right - tile.left, row + tile.left);
      }
    }
  }

  std::vector<Layout> layouts_;
};

const bool kRegistered = RegisterKernel<Canvas>("canvas");

}  // namespace
}  // namespace framefarm
