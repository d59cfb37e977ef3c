#include "media/packet_file.h"

#include <algorithm>
#include <bit>
#include <climits>
#include <utility>

namespace framefarm {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kMagic = "FFPK0002";

// The header's numbers, in their order in the file.
template <typename Codec, typename Rational, typename Display, typename Visit>
void VisitNumbers(Codec& c, Rational& time_base, Display& d, Visit&& visit) {
  [&](auto&... fields) { (visit(fields), ...); }(
      time_base.num, time_base.den, c.codec_tag, c.bit_rate, c.bits_per_coded_sample, c.bits_per_raw_sample, c.profile,
      c.level, c.width, c.height, c.sample_aspect_ratio.num, c.sample_aspect_ratio.den, c.field_order, c.color_range,
      c.color_primaries, c.color_trc, c.color_space, c.chroma_location, c.video_delay, c.sample_rate,
      c.ch_layout.nb_channels, c.ch_layout.u.mask, c.block_align, c.frame_size, c.initial_padding, c.seek_preroll,
      d.rotation, d.mirrored, d.min_luminance, d.max_luminance, d.max_content_light, d.max_average_light);
  for (auto& value : d.chromaticities) visit(value);
}

struct Record {
  void Number(int64_t value) { Append({reinterpret_cast<const uint8_t*>(&value), sizeof value}); }
  void Append(std::span<const uint8_t> more) { bytes.insert(bytes.end(), more.begin(), more.end()); }
  void Blob(std::span<const uint8_t> blob) {
    Number(std::ssize(blob));
    Append(blob);
  }
  void Text(std::string_view text) { Blob({reinterpret_cast<const uint8_t*>(text.data()), text.size()}); }

  std::vector<uint8_t> bytes;
};

[[noreturn]] void Damaged() { throw std::runtime_error("the packet file is damaged"); }

}  // namespace

int PacketFileWriter::AddStream(const AVCodecParameters& codec, AVRational time_base, const DisplayTags& display) {
  if (std::exchange(has_stream_, true)) throw std::invalid_argument("a packet file holds one stream");
  Record header;
  header.Text(avcodec_get_name(codec.codec_id));
  header.Text(codec.codec_type == AVMEDIA_TYPE_VIDEO
                  ? av_get_pix_fmt_name(static_cast<AVPixelFormat>(codec.format))
                  : av_get_sample_fmt_name(static_cast<AVSampleFormat>(codec.format)));
  header.Blob({codec.extradata, static_cast<size_t>(codec.extradata_size)});
  VisitNumbers(codec, time_base, display, [&](auto value) { header.Number(static_cast<int64_t>(value)); });

  Record start{{kMagic.begin(), kMagic.end()}};
  start.Blob(header.bytes);
  start.Blob({reinterpret_cast<const uint8_t*>(frame_times_.data()), frame_times_.size() * sizeof(double)});
  file_.Write(start.bytes);
  return 0;
}

void PacketFileWriter::Write(AVPacket& packet) {
  Record record;
  record.Blob({packet.data, static_cast<size_t>(packet.size)});
  for (const int64_t value : {packet.pts, packet.duration, int64_t{packet.flags}, int64_t{packet.side_data_elems}}) {
    record.Number(value);
  }
  for (const AVPacketSideData& side : std::span(packet.side_data, packet.side_data_elems)) {
    record.Number(side.type);
    record.Blob({side.data, side.size});
  }
  file_.Write(record.bytes);
}

PacketFileReader::PacketFileReader(const std::string& path) : file_(OpenByteSource(path)), size_(file_->Size()) {
  std::vector<uint8_t> magic(kMagic.size());
  ReadExactly(magic);
  if (!std::ranges::equal(magic, kMagic)) throw std::runtime_error("not a packet file of this version");
  header_ = Blob();
  const int64_t end = std::exchange(position_, position_ - std::ssize(header_));

  const auto name = Blob();
  const auto format = Blob();
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get_by_name(std::string(name.begin(), name.end()).c_str());
  if (!descriptor) Damaged();
  const std::string format_name(format.begin(), format.end());
  codec_->codec_id = descriptor->id;
  codec_->codec_type = descriptor->type;
  codec_->format =
      descriptor->type == AVMEDIA_TYPE_VIDEO ? int{PixelFormatNamed(format_name)} : int{SampleFormatNamed(format_name)};
  if (const int size = BlobSize(); size > 0) {
    codec_->extradata = static_cast<uint8_t*>(av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE));
    if (!codec_->extradata) throw std::bad_alloc();
    codec_->extradata_size = size;
    ReadExactly({codec_->extradata, static_cast<size_t>(size)});
  }
  VisitNumbers(*codec_, time_base_, display_, [&]<typename T>(T& field) { field = static_cast<T>(Number()); });
  if (codec_->ch_layout.u.mask) codec_->ch_layout.order = AV_CHANNEL_ORDER_NATIVE;
  if (position_ != end || time_base_.num <= 0 || time_base_.den <= 0) Damaged();

  const size_t time_bytes = BlobSize();
  if (time_bytes % sizeof(double) != 0) Damaged();
  frame_times_.resize(time_bytes / sizeof(double));
  if (time_bytes > 0) ReadExactly({reinterpret_cast<uint8_t*>(frame_times_.data()), time_bytes});
}

bool PacketFileReader::Read(AVPacket& packet) {
  av_packet_unref(&packet);
  if (position_ == size_) return false;
  Check(av_new_packet(&packet, BlobSize()), "reading a packet");
  ReadExactly({packet.data, static_cast<size_t>(packet.size)});
  packet.pts = Number();
  packet.duration = Number();
  packet.flags = static_cast<int>(Number());
  for (int64_t count = Number(); count > 0; --count) {
    const int64_t type = Number();
    const auto blob = Blob();
    if (type < 0 || type >= AV_PKT_DATA_NB) Damaged();
    uint8_t* side = av_packet_new_side_data(&packet, static_cast<AVPacketSideDataType>(type), blob.size());
    if (!side) throw std::bad_alloc();
    std::ranges::copy(blob, side);
  }
  return true;
}

void PacketFileReader::ReadExactly(std::span<uint8_t> into) {
  if (file_->ReadAt(position_, into) != into.size()) Damaged();
  position_ += std::ssize(into);
}

int64_t PacketFileReader::Number() {
  int64_t value = 0;
  ReadExactly({reinterpret_cast<uint8_t*>(&value), sizeof value});
  return value;
}

int PacketFileReader::BlobSize() {
  const int64_t size = Number();
  if (size < 0 || size > size_ - position_ || size > INT_MAX - AV_INPUT_BUFFER_PADDING_SIZE) Damaged();
  return static_cast<int>(size);
}

std::vector<uint8_t> PacketFileReader::Blob() {
  std::vector<uint8_t> blob(BlobSize());
  ReadExactly(blob);
  return blob;
}

}  // namespace framefarm
