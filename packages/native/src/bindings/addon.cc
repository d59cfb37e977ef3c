#define HWY_WANT_AVX3_DL

#include <hwy/targets.h>
#include <malloc.h>

#include "bindings/bindings.h"
#include "kernels/vector_target.h"
#include "media/libav.h"
#include "media/library_versions.h"
#include "media/postprocess.h"
#include "plugins/kernel_library.h"

namespace framefarm {
namespace {

Napi::Value VectorTargets(const Napi::CallbackInfo& info) {
  auto names = Napi::Array::New(info.Env());
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) names[names.Length()] = hwy::TargetName(target);
  return names;
}

void UseVectorTarget(const Napi::CallbackInfo& info) {
  hwy::SetSupportedTargetsForTest(0);
  if (info[0].IsUndefined()) return;
  const std::string name = info[0].As<Napi::String>();
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    // With the lesser ones, which are the higher bits, for kernels that are not built for it.
    if (name == hwy::TargetName(target)) return hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & -target);
  }
  throw std::invalid_argument("this CPU has no vector target " + name);
}

Napi::Value OpenLibrary(const Napi::CallbackInfo& info) {
  auto names = Napi::Array::New(info.Env());
  for (const std::string& name : OpenKernelLibrary(info[0].As<Napi::String>(), info[1].As<Napi::String>())) {
    names[names.Length()] = name;
  }
  return names;
}

Napi::Value Versions(const Napi::CallbackInfo& info) {
  auto versions = Napi::Object::New(info.Env());
  for (const auto& [name, version] : LibraryVersions()) versions[name] = version;
  return versions;
}

// libav allocates a packet for each uncompressed frame. By default glibc gives it back to the system, and every page of
// the next is then a fault.
void KeepFreedFrames() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  KeepFreedFrames();
  CaptureLibavLog();
  exports["vectorTargets"] = Napi::Function::New(env, VectorTargets);
  exports["useVectorTarget"] = Napi::Function::New(env, UseVectorTarget);
  exports["activeVectorTarget"] = Napi::Function::New(
      env, [](const Napi::CallbackInfo& info) { return Napi::String::New(info.Env(), ActiveVectorTarget()); });
  exports["postprocessingProblem"] = Napi::Function::New(env, [](const Napi::CallbackInfo& info) {
    return Napi::String::New(info.Env(), PostprocessingProblem(info[0].As<Napi::String>()));
  });
  exports["openKernelLibrary"] = Napi::Function::New(env, OpenLibrary);
  exports["libraryVersions"] = Napi::Function::New(env, Versions);
  BindExecutor(env, exports);
  BindIo(env, exports);
  BindImages(env, exports);
  BindMedia(env, exports);
  BindWorkerLink(env, exports);
  BindMpeg(env, exports);
  BindOpenCl(env, exports);
  BindSound(env, exports);
  BindText(env, exports);
  return exports;
}

}  // namespace

Params ParamsOf(const Napi::Value& value, const std::string& name) {
  if (value.IsBoolean() || value.IsNumber()) return {name, value.ToNumber().DoubleValue()};
  if (value.IsString()) return {name, value.As<Napi::String>().Utf8Value()};
  if (value.IsTypedArray()) {
    const auto array = value.As<Napi::TypedArray>();
    const auto* start = static_cast<const uint8_t*>(array.ArrayBuffer().Data()) + array.ByteOffset();
    return {name, Params::Bytes(start, start + array.ByteLength())};
  }
  if (value.IsArray()) {
    const auto array = value.As<Napi::Array>();
    Params::List items;
    for (uint32_t i = 0; i < array.Length(); ++i) items.push_back(ParamsOf(array[i], name));
    return {name, std::move(items)};
  }
  if (!value.IsObject()) return {name, std::monostate{}};
  const auto object = value.As<Napi::Object>();
  const auto keys = object.GetPropertyNames();
  Params::Record fields;
  for (uint32_t i = 0; i < keys.Length(); ++i) {
    const std::string key = keys.Get(i).ToString();
    fields.push_back({key, ParamsOf(object.Get(key), key)});
  }
  return {name, std::move(fields)};
}

}  // namespace framefarm

using framefarm::Init;
NODE_API_MODULE(framefarm, Init)
