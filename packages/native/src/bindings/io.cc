#include "bindings/bindings.h"
#include "io/byte_source.h"
#include "io/file_writer.h"

namespace framefarm {
namespace {

std::span<uint8_t> BytesOf(const Napi::Value& value) {
  auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.ByteLength()};
}

void UseIo(const Napi::CallbackInfo& info) {
  const Params mode = ParamsOf(info[0]);
  UseIoMode({.uring = mode["queue"].Text() == "uring", .direct = mode["direct"].Bool()});
}

Napi::Value IoStatus(const Napi::CallbackInfo& info) {
  const IoMode mode = CurrentIoMode();
  const IoQueue& queue = mode.queue();
  auto status = Napi::Object::New(info.Env());
  status["queue"] = queue.name();
  status["direct"] = mode.direct;
  status["queuedBytes"] = static_cast<double>(queue.bytes());
  status["directBytes"] = static_cast<double>(queue.direct_bytes());
  status["bufferBytes"] = static_cast<double>(IoBufferBytesInUse());
  return status;
}

class FileReaderObject : public Napi::ObjectWrap<FileReaderObject> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "FileReader",
        {InstanceMethod<&FileReaderObject::Read>("read"), InstanceMethod<&FileReaderObject::Close>("close")});
  }

  explicit FileReaderObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info), source_(OpenByteSource(ParamsOf(info[0]).Text())) {}

 private:
  Napi::Value Read(const Napi::CallbackInfo& info) {
    if (!source_) throw std::invalid_argument("the file is closed");
    const size_t count = source_->ReadAt(info[0].As<Napi::Number>().Int64Value(), BytesOf(info[1]));
    return Napi::Number::New(info.Env(), static_cast<double>(count));
  }

  void Close(const Napi::CallbackInfo&) { source_.reset(); }

  std::unique_ptr<ByteSource> source_;
};

class FileWriterObject : public Napi::ObjectWrap<FileWriterObject> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "FileWriter",
        {InstanceMethod<&FileWriterObject::Write>("write"), InstanceMethod<&FileWriterObject::Finish>("finish")});
  }

  explicit FileWriterObject(const Napi::CallbackInfo& info) : ObjectWrap(info), writer_(ParamsOf(info[0]).Text()) {}

 private:
  void Write(const Napi::CallbackInfo& info) { writer_.Write(BytesOf(info[0])); }
  void Finish(const Napi::CallbackInfo&) { writer_.Finish(); }

  FileWriter writer_;
};

}  // namespace

void BindIo(Napi::Env env, Napi::Object exports) {
  exports["useIo"] = Napi::Function::New(env, UseIo);
  exports["ioStatus"] = Napi::Function::New(env, IoStatus);
  exports["FileReader"] = FileReaderObject::Class(env);
  exports["FileWriter"] = FileWriterObject::Class(env);
}

}  // namespace framefarm
