#include "sound/sound_filters.h"

#include <algorithm>
#include <bit>
#include <complex>

#include "media/libav.h"

extern "C" {
#include <libavutil/tx.h>
}

namespace framefarm {
namespace {

using Spectrum = std::vector<std::complex<double>>;

// Unscaled in both directions.
class Fourier {
 public:
  Fourier(size_t size, bool inverse) {
    const double scale = 1;
    Check(
        av_tx_init(&context_, &transform_, AV_TX_DOUBLE_FFT, inverse, static_cast<int>(size), &scale, AV_TX_UNALIGNED),
        "filtering sound");
  }
  Fourier(const Fourier&) = delete;
  Fourier& operator=(const Fourier&) = delete;
  ~Fourier() { av_tx_uninit(&context_); }

  Spectrum operator()(Spectrum input) const {
    Spectrum output(input.size());
    transform_(context_, output.data(), input.data(), sizeof(input[0]));
    return output;
  }

 private:
  AVTXContext* context_ = nullptr;
  av_tx_fn transform_ = nullptr;
};

}  // namespace

std::vector<float> ResampleSound(const Params& settings, std::span<const float> samples) {
  constexpr std::string_view kDoing = "resampling sound";
  const int channels = settings["channels"].Int();
  AVChannelLayout layout{};
  av_channel_layout_default(&layout, channels);
  SwrContext* context = nullptr;
  Check(swr_alloc_set_opts2(&context, &layout, AV_SAMPLE_FMT_FLT, settings["to"].Int(), &layout, AV_SAMPLE_FMT_FLT,
                            settings["from"].Int(), 0, nullptr),
        kDoing);
  const auto owner = Own(context);
  // Doubles keep the differences between CPUs' vector code far below the precision of the result.
  Check(av_opt_set_sample_fmt(context, "internal_sample_fmt", AV_SAMPLE_FMT_DBLP, 0), kDoing);
  Check(av_opt_set_int(context, "filter_size", settings["taps"].Int(), 0), kDoing);
  Check(av_opt_set_double(context, "cutoff", settings["cutoff"].Number(), 0), kDoing);
  Check(av_opt_set_double(context, "kaiser_beta", settings["kaiserBeta"].Number(), 0), kDoing);
  Check(swr_init(context), kDoing);

  const int count = static_cast<int>(samples.size() / channels);
  const int room = Check(swr_get_out_samples(context, count), kDoing);
  std::vector<float> result(static_cast<size_t>(room) * channels);
  const auto* input = reinterpret_cast<const uint8_t*>(samples.data());
  auto* output = reinterpret_cast<uint8_t*>(result.data());
  result.resize(static_cast<size_t>(Check(swr_convert(context, &output, room, &input, count), kDoing)) * channels);
  return result;
}

std::vector<float> ConvolveSound(std::span<const float> taps, size_t channels, std::span<const float> samples) {
  const size_t count = channels == 0 ? 0 : samples.size() / channels;
  if (taps.empty() || count < taps.size()) throw std::invalid_argument("the sound is shorter than its filter");
  const size_t size = std::bit_ceil(count);
  const Fourier forward(size, false), inverse(size, true);
  Spectrum padded(size);
  std::ranges::copy(taps, padded.begin());
  const Spectrum response = forward(padded);

  const size_t wrapped = taps.size() - 1;
  std::vector<float> result((count - wrapped) * channels);
  for (size_t channel = 0; channel < channels; ++channel) {
    for (size_t i = 0; i < count; ++i) padded[i] = samples[i * channels + channel];
    Spectrum spectrum = forward(padded);
    for (size_t i = 0; i < size; ++i) spectrum[i] *= response[i];
    const Spectrum filtered = inverse(std::move(spectrum));
    for (size_t i = wrapped; i < count; ++i) {
      result[(i - wrapped) * channels + channel] = static_cast<float>(filtered[i].real() / static_cast<double>(size));
    }
  }
  return result;
}

}  // namespace framefarm
