#include <framefarm.h>

namespace {

struct Negation {
  double peak;
};

int Create(const FramefarmParam* params, size_t count, void** state, char* error) {
  const FramefarmParam* peak = framefarm_param(params, count, "peak", FRAMEFARM_NUMBER);
  if (!peak) return framefarm_fail(error, "peak is missing");
  *state = new Negation{peak->number};
  return 0;
}

// The planes are copies, so the compiler knows that the loop leaves them alone, and can put it on vectors.
template <typename Sample>
void Subtract(Sample top, FramefarmPlane source, FramefarmPlane target) {
  for (int y = 0; y < target.height; ++y) {
    const Sample* in = reinterpret_cast<const Sample*>(source.data + y * source.stride);
    Sample* out = reinterpret_cast<Sample*>(target.data + y * target.stride);
    for (int x = 0; x < target.width; ++x) {
      // A 10-bit plane can hold values above its peak, which must not wrap around.
      out[x] = sizeof(Sample) == 2 && in[x] > top ? 0 : top - in[x];
    }
  }
}

int Run(const void* state, const FramefarmWork* work, char* error) {
  if (work->input_count != 1) return framefarm_fail(error, "it takes one frame");
  const double peak = static_cast<const Negation*>(state)->peak;
  for (size_t i = 0; i < work->output.plane_count; ++i) {
    const FramefarmPlane source = work->inputs[0].planes[i];
    const FramefarmPlane target = work->output.planes[i];
    if (!target.data) continue;  // Alpha is kept.
    if (target.sample_bytes == 1) Subtract<uint8_t>(peak, source, target);
    if (target.sample_bytes == 2) Subtract<uint16_t>(peak, source, target);
    if (target.sample_bytes == 4) Subtract<float>(i == 0 ? peak : 0, source, target);
  }
  return 0;
}

void Destroy(void* state) { delete static_cast<Negation*>(state); }

const FramefarmKernel kKernels[] = {{"negate", Create, Run, Destroy}};
const FramefarmLibrary kLibrary = {FRAMEFARM_ABI, kKernels, 1};

}  // namespace

const FramefarmLibrary* framefarm_library() { return &kLibrary; }
