#include "kernels/restore/stencil.h"

#include <algorithm>
#include <cstring>
#include <type_traits>

namespace framefarm {
namespace {

template <typename T>
void FillEnds(const Plane& source, const Plane& target, int y, bool interpolated) {
  for (const int x : {0, source.width - 1}) {
    T sample = source.Row<T>(y)[x];
    if (interpolated) {
      const auto sum = source.Row<T>(y - 1)[x] + source.Row<T>(y + 1)[x];
      sample = static_cast<T>((std::is_integral_v<T> ? sum + 1 : sum) / 2);
    }
    target.Row<T>(y)[x] = sample;
  }
}

Plane Apply(const Stencil& stencil, const Work& work, int plane, float low, float high) {
  const Plane& source = work.input().at(plane);
  std::vector<const Plane*> tapped;
  int reach = 0;
  for (const Stencil::Tap& tap : stencil.taps) {
    const Plane& other = work.input(tap.input).at(plane);
    if (other.width != source.width || other.height != source.height || other.sample_bytes != source.sample_bytes)
      throw std::invalid_argument("the planes under a stencil differ in size or type");
    tapped.push_back(&other);
    reach = std::max(reach, std::abs(tap.dy));
  }
  const Plane target = AllocateForStencil(work.pool, source);
  const int margin = stencil.wide ? 1 : 0;
  StencilRow row{{}, nullptr, margin, source.width - margin, low, high};
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) {
    for (int y = 0; y < source.height; ++y) {
      if (y < reach || y >= source.height - reach || (stencil.field && y % 2 != *stencil.field)) {
        std::memcpy(target.Row(y), source.Row(y), source.RowBytes(y).size());
        continue;
      }
      for (size_t i = 0; i < tapped.size(); ++i) row.taps.at(i) = tapped[i]->Row(y + stencil.taps[i].dy);
      row.out = target.Row(y);
      stencil.filter_row(row);
      if (stencil.wide) FillEnds<T>(source, target, y, stencil.field.has_value());
    }
  });
  return target;
}

}  // namespace

Plane AllocateForStencil(FramePool& pool, const Plane& like) {
  const int roomy = std::max(like.width, Plane::kOverrun / like.sample_bytes + 1);
  Plane plane = Plane::Allocate(pool, roomy, like.height, like.sample_bytes);
  plane.width = like.width;
  return plane;
}

StencilKernel::StencilKernel(const Params& params, Choose choose) : choose_(choose) {
  for (const Params& p : params["planes"].Items())
    steps_.push_back({p["plane"].Int(), p["mode"].Int(), p["low"].Float(), p["high"].Float()});
}

Frame StencilKernel::Run(const Work& work) {
  Frame frame = work.input();
  for (const Step& step : steps_) {
    const Stencil stencil = choose_(step.mode, frame.at(step.plane).sample_bytes);
    if (!stencil.filter_row) throw std::invalid_argument("there is no mode " + std::to_string(step.mode));
    frame[step.plane] = Apply(stencil, work, step.plane, step.low, step.high);
  }
  return frame;
}

}  // namespace framefarm
