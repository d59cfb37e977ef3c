#include <SoundTouch.h>

#include "bindings/bindings.h"
#include "sound/sound_filters.h"

namespace framefarm {
namespace {

std::span<const float> FloatsOf(const Napi::Value& value) {
  const auto array = value.As<Napi::Float32Array>();
  return {array.Data(), array.ElementLength()};
}

Napi::Value ArrayOf(Napi::Env env, const std::vector<float>& samples) {
  return CopyToArray<Napi::Float32Array>(env, std::span(samples));
}

class TimeStretcher : public Napi::ObjectWrap<TimeStretcher> {
 public:
  explicit TimeStretcher(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const Params settings = ParamsOf(info[0]);
    stretcher_.setChannels(settings["channels"].Int());
    stretcher_.setSampleRate(settings["sampleRate"].Int());
    stretcher_.setRate(settings["rate"].Number());
    stretcher_.setTempo(settings["tempo"].Number());
    stretcher_.setPitch(settings["pitch"].Number());
    const auto set = [&](int id, const Params& value) {
      if (value.present()) stretcher_.setSetting(id, value.Int());
    };
    set(SETTING_SEQUENCE_MS, settings["sequenceMilliseconds"]);
    set(SETTING_SEEKWINDOW_MS, settings["seekWindowMilliseconds"]);
    set(SETTING_OVERLAP_MS, settings["overlapMilliseconds"]);
    set(SETTING_USE_QUICKSEEK, settings["quickSeek"]);
    const Params& taps = settings["antiAliasTaps"];
    set(taps.present() && taps.Int() == 0 ? SETTING_USE_AA_FILTER : SETTING_AA_FILTER_LENGTH, taps);
  }

  Napi::Value Push(const Napi::CallbackInfo& info) {
    const auto samples = FloatsOf(info[0]);
    const size_t channels = stretcher_.numChannels();
    stretcher_.putSamples(samples.data(), samples.size() / channels);
    const unsigned count = stretcher_.numSamples();
    auto ready = Napi::Float32Array::New(info.Env(), count * channels);
    if (count > 0) stretcher_.receiveSamples(ready.Data(), count);
    return ready;
  }

 private:
  soundtouch::SoundTouch stretcher_;
};

Napi::Value Resample(const Napi::CallbackInfo& info) {
  return ArrayOf(info.Env(), ResampleSound(ParamsOf(info[0]), FloatsOf(info[1])));
}

Napi::Value Convolve(const Napi::CallbackInfo& info) {
  return ArrayOf(info.Env(), ConvolveSound(FloatsOf(info[0]), info[1].ToNumber().Uint32Value(), FloatsOf(info[2])));
}

}  // namespace

void BindSound(Napi::Env env, Napi::Object exports) {
  exports["TimeStretcher"] =
      TimeStretcher::DefineClass(env, "TimeStretcher", {TimeStretcher::InstanceMethod<&TimeStretcher::Push>("push")});
  exports["resampleSound"] = Napi::Function::New(env, Resample);
  exports["convolveSound"] = Napi::Function::New(env, Convolve);
}

}  // namespace framefarm
