#include "bindings/bindings.h"
#include "io/remote_source.h"

namespace framefarm {
namespace {

Napi::Value Ask(const Napi::CallbackInfo& info) {
  const auto body = info[1].As<Napi::Uint8Array>();
  const std::string answer = AskWorker(info[0].As<Napi::String>().Utf8Value(), {body.Data(), body.ByteLength()});
  return Napi::Buffer<char>::Copy(info.Env(), answer.data(), answer.size());
}

Napi::Value TakeFailure(const Napi::CallbackInfo& info) {
  const auto failure = TakeLinkFailure();
  return failure ? Napi::String::New(info.Env(), *failure) : info.Env().Undefined();
}

}  // namespace

void BindWorkerLink(Napi::Env env, Napi::Object exports) {
  exports["askWorker"] = Napi::Function::New(env, Ask);
  exports["takeLinkFailure"] = Napi::Function::New(env, TakeFailure);
}

}  // namespace framefarm
