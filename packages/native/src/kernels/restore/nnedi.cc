// NNEDI3: keeps one field of each plane and interpolates the other, on vectors or on an OpenCL device.

#include <atomic>
#include <cstdio>
#include <mutex>
#include <numeric>
#include <optional>

#include "engine/kernel.h"
#include "kernels/restore/nnedi_device.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/nnedi.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/nnedi_predict-inl.h"
#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::nnedi::HWY_NAMESPACE {

template <typename T>
HWY_INLINE void LoadRow(const T* samples, int width, float* out) {
  const DF d;
  for (int x = 0; x < width; x += kLanes) {
    VF v = framefarm::HWY_NAMESPACE::LoadAsFloat(d, samples + x);
    // What could lead to NaN counts as 0, as targets differ in the NaN that they give.
    if constexpr (std::is_same_v<T, float>) v = hn::IfThenElseZero(hn::Le(hn::Abs(v), hn::Set(d, 0x1p20f)), v);
    hn::StoreU(v, d, out + x);
  }
}

// A kept row as floats, between mirror images of its ends.
void PadRow(const Plane& kept, int y, float* padded) {
  const int width = kept.width;
  float* row = padded + kMargin;
  if (kept.sample_bytes == 1) LoadRow(kept.Row<uint8_t>(y), width, row);
  if (kept.sample_bytes == 2) LoadRow(kept.Row<uint16_t>(y), width, row);
  if (kept.sample_bytes == 4) LoadRow(kept.Row<float>(y), width, row);
  // In a narrow row, each margin goes on to mirror the other.
  for (int i = 0; i < kMargin; ++i) {
    row[-1 - i] = row[i];
    row[width + i] = row[width - 1 - i];
  }
}

template <typename T>
HWY_INLINE void StoreRounded(const Fields& fields, const float* values, T* out) {
  const DF d;
  const VF low = hn::Set(d, fields.low), high = hn::Set(d, fields.high);
  for (int x = 0, width = fields.missing.width; x < width; x += kLanes) {
    const VF raised = hn::Add(hn::LoadU(d, values + x), hn::Set(d, 0.5f));
    framefarm::HWY_NAMESPACE::StoreFromFloat(hn::Max(raised, low), d, high, out + x);
  }
}

void StoreRow(const Fields& fields, int y, const float* values) {
  const Plane& missing = fields.missing;
  if (missing.sample_bytes == 1) StoreRounded(fields, values, missing.Row<uint8_t>(y));
  if (missing.sample_bytes == 2) StoreRounded(fields, values, missing.Row<uint16_t>(y));
  if (missing.sample_bytes == 4) std::memcpy(missing.Row(y), values, missing.width * sizeof(float));
}

// A kept row, in the forms that the networks read.
struct KeptRow {
  void Load(const Model& model, const Fields& fields, int row) {
    if (y == row) return;
    y = row;
    const DF d;
    const int size = fields.padded_width(), quarter = size / 4;
    floats.resize(size);
    PadRow(fields.kept, y, floats.data());
    if (model.integer) {
      integers.resize(size);
      const hn::Rebind<int16_t, DF> narrow;
      for (int i = 0; i < size; i += kLanes) {
        const auto whole = hn::ConvertTo(hn::RebindToSigned<DF>(), hn::LoadU(d, &floats[i]));
        hn::StoreU(hn::DemoteTo(narrow, whole), narrow, &integers[i]);
      }
    }
    if (model.span == 4) {
      phases.resize(size);
      for (int i = 0; i < quarter; i += kLanes) {
        VF v[4];
        hn::LoadInterleaved4(d, &floats[4 * i], v[0], v[1], v[2], v[3]);
        for (int phase = 0; phase < 4; ++phase) hn::StoreU(v[phase], d, &phases[phase * quarter + i]);
      }
    }
  }

  // The sample at column x, followed by those at every `span`th column after it.
  const float* Every(int span, int x) const {
    const size_t i = kMargin + x;
    return span == 1 ? &floats[i] : &phases[i % 4 * (phases.size() / 4) + i / 4];
  }

  int y = -1;
  std::vector<float> floats;
  std::vector<int16_t> integers;
  std::vector<float> phases;
};

// (-3, 19, 19, -3) / 32, arranged to keep a flat area of floats exactly.
HWY_INLINE void InterpolateCubic(const KeptRow* const* rows, int width, float* out) {
  const DF d;
  const float *a = rows[0]->Every(1, 0), *b = rows[1]->Every(1, 0), *c = rows[2]->Every(1, 0),
              *e = rows[3]->Every(1, 0);
  for (int x = 0; x < width; x += kLanes) {
    const VF inner = hn::Add(hn::LoadU(d, b + x), hn::LoadU(d, c + x));
    const VF outer = hn::Add(hn::LoadU(d, a + x), hn::LoadU(d, e + x));
    const VF bulge = hn::Mul(hn::Sub(inner, outer), hn::Set(d, 0.09375f));
    hn::StoreU(hn::Add(hn::Mul(inner, hn::Set(d, 0.5f)), bulge), d, out + x);
  }
}

void InterpolateOnCpu(const Model& model, const Fields& fields) {
  const int width = fields.kept.width;
  KeptRow ring[kMostRows];
  std::vector<float> out(fields.padded_width());
  std::vector<int> listed(width + 1);
  std::iota(listed.begin(), listed.end(), 0);
  for (int y = 0; y < fields.missing.height; ++y) {
    const KeptRow* around[kMostRows];
    for (int i = 0; i < kMostRows; ++i) {
      const int row = fields.WindowRow(y, i);
      ring[row % kMostRows].Load(model, fields, row);
      around[i] = &ring[row % kMostRows];
    }
    size_t count = width;
    if (model.span > 0) {
      const int columns = model.span == 1 ? 12 : 16, left = model.span == 1 ? -5 : -6;
      const float* taps[64];
      for (int row = 0; row < 4; ++row) {
        for (int k = 0; k < columns; ++k) taps[row * columns + k] = around[1 + row]->Every(model.span, left + k);
      }
      count = Prescreen(model, taps, width, listed.data());
      InterpolateCubic(around + 1, width, out.data());
    }
    const float* floats[kMostRows];
    const int16_t* integers[kMostRows];
    for (int i = 0, left = kMargin - (model.columns / 2 - 1); i < model.rows; ++i) {
      const KeptRow& row = *around[(kMostRows - model.rows) / 2 + i];
      floats[i] = &row.floats[left];
      integers[i] = model.integer ? &row.integers[left] : nullptr;
    }
    if (model.integer) {
      Predict<IntegerSum>(model, floats, integers, model.pairs.get(), {listed.data(), count}, out.data());
    } else {
      Predict<FloatSum>(model, floats, floats, model.weights.get(), {listed.data(), count}, out.data());
    }
    StoreRow(fields, y, out.data());
  }
}

void InterpolateOnDevice(const DeviceModel& device, const Fields& fields) {
  const size_t stride = fields.padded_width(), width = fields.missing.width, pixels = width * fields.missing.height;
  std::vector<float> padded(stride * fields.kept.height), out(pixels + kLanes);
  for (int y = 0; y < fields.kept.height; ++y) PadRow(fields.kept, y, &padded[y * stride]);
  device.Interpolate(fields, padded, {out.data(), pixels});
  for (int y = 0; y < fields.missing.height; ++y) StoreRow(fields, y, &out[y * width]);
}

}  // namespace framefarm::nnedi::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm::nnedi {

HWY_EXPORT(InterpolateOnCpu);
HWY_EXPORT(InterpolateOnDevice);

namespace {

Plane FieldOf(Plane plane, bool top) {
  plane.height = (plane.height + top) / 2;
  if (!top) plane.data += plane.stride;
  plane.stride *= 2;
  return plane;
}

void CopyRows(const Plane& from, const Plane& to) {
  for (int y = 0; y < from.height; ++y) std::ranges::copy(from.RowBytes(y), to.Row(y));
}

class Nnedi : public Kernel {
 public:
  explicit Nnedi(const Params& params)
      : model_(params), sample_bytes_(params["sampleBytes"].Int()), doubles_(params["doubles"].Bool()) {
    for (const Params& plane : params["planes"].Items()) {
      bounds_.emplace_back();
      if (plane.present()) bounds_.back() = Bounds{plane["low"].Float(), plane["high"].Float()};
    }
    if (params["device"].present()) wanted_device_ = params["device"].Int();
  }

  Frame Run(const Work& work) override {
    if (wanted_device_) std::call_once(opened_, [&] { OpenDevice(work.pool); });
    const bool keeps_top = work.argument != 0;
    Frame frame = work.input();
    if (frame.size() != bounds_.size()) throw std::invalid_argument("nnedi was given another number of planes");
    for (size_t i = 0; i < frame.size(); ++i) {
      const Plane source = frame[i];
      if (source.sample_bytes != sample_bytes_) throw std::invalid_argument("nnedi was given another type of sample");
      if (!doubles_ && (!bounds_[i] || source.height < 2)) continue;
      frame[i] = Plane::Allocate(work.pool, source.width, source.height << doubles_, sample_bytes_);
      const Plane kept = doubles_ ? source : FieldOf(source, keeps_top), missing = FieldOf(frame[i], !keeps_top);
      CopyRows(kept, FieldOf(frame[i], keeps_top));
      if (bounds_[i]) {
        Interpolate({kept, missing, keeps_top, bounds_[i]->low, bounds_[i]->high});
      } else {
        CopyRows(kept, missing);
      }
    }
    return frame;
  }

 private:
  struct Bounds {
    float low;
    float high;
  };

  void Interpolate(const Fields& fields) {
    try {
      if (on_device_) return HWY_DYNAMIC_DISPATCH(InterpolateOnDevice)(*device_, fields);
    } catch (const opencl::Failure& failure) {
      if (on_device_.exchange(false)) Report(failure);
    }
    HWY_DYNAMIC_DISPATCH(InterpolateOnCpu)(model_, fields);
  }

  void OpenDevice(FramePool& pool) {
    try {
      const auto chosen = opencl::ChooseDevice(*wanted_device_);
      if (!chosen) return;
      device_.emplace(model_, opencl::Devices()[*chosen]);
      CheckDevice(pool);
      on_device_ = true;
    } catch (const opencl::Failure& failure) {
      Report(failure);
    }
  }

  // A driver may not keep its promise of IEEE 754. Float results, which are not rounded further, would show that.
  void CheckDevice(FramePool& pool) const {
    const auto plane = [&](int sample_bytes) { return Plane::Allocate(pool, 64, 16, sample_bytes); };
    const Plane noise = plane(sample_bytes_), expected = plane(sizeof(float)), got = plane(sizeof(float));
    uint32_t state = 1;
    VisitSampleType(sample_bytes_, [&]<typename T>(T) {
      for (int y = 0; y < noise.height; ++y) {
        for (int x = 0; x < noise.width; ++x) {
          state = state * 1664525 + 1013904223;
          noise.Row<T>(y)[x] = static_cast<T>(std::is_same_v<T, float> ? (state >> 24) / 255.0f : state >> 24);
        }
      }
    });
    HWY_DYNAMIC_DISPATCH(InterpolateOnCpu)(model_, {noise, expected, true, 0, 0});
    HWY_DYNAMIC_DISPATCH(InterpolateOnDevice)(*device_, {noise, got, true, 0, 0});
    for (int y = 0; y < noise.height; ++y) {
      if (!std::ranges::equal(expected.RowBytes(y), got.RowBytes(y)))
        throw opencl::Failure("its arithmetic is inexact");
    }
  }

  static void Report(const opencl::Failure& failure) {
    std::fprintf(stderr, "warning: NNEDI3 runs on the CPU, as the OpenCL device failed: %s\n", failure.what());
  }

  const Model model_;
  const int sample_bytes_;
  const bool doubles_;
  std::vector<std::optional<Bounds>> bounds_;
  std::optional<int> wanted_device_;
  std::once_flag opened_;
  std::optional<DeviceModel> device_;
  std::atomic<bool> on_device_ = false;
};

const bool kRegistered = RegisterKernel<Nnedi>("nnedi");

}  // namespace
}  // namespace framefarm::nnedi
#endif
