#pragma once

#include <cstdint>
#include <vector>

#include "media/demuxer.h"

namespace framefarm {

// Stored as it lies in memory: a change here needs a new INDEX_VERSION in core's index-store.ts.
struct IndexedPacket {
  static IndexedPacket Of(const AVPacket& packet);

  bool SameBytesAs(const IndexedPacket& other) const { return size == other.size && checksum == other.checksum; }

  int64_t pts;
  int64_t dts;
  int64_t position;
  int32_t size;
  uint32_t checksum;  // Of its first and last bytes.
  int32_t flags;
  int32_t duration;
};

// Which packet gives which picture. Frame n is the nth picture of a linear decode from the first byte.
struct VideoIndex {
  static constexpr int32_t kUnknown = -1;

  // Inverts `pictures`. Leaves `frame_of_packet` empty unless every picture has a packet of its own.
  void Link();
  bool seekable() const { return !frame_of_packet.empty(); }

  std::vector<IndexedPacket> packets;    // In file order.
  std::vector<int32_t> pictures;         // For each frame, its packet, or kUnknown.
  std::vector<uint32_t> hashes;          // For each frame, if the whole track was decoded.
  std::vector<int32_t> frame_of_packet;  // kUnknown for a packet that gives no picture.
};

struct IndexedVideo {
  VideoIndex index;
  std::vector<uint8_t> traits;  // For each frame; see picture_traits.h.
  Owned<AVFrame> first_picture;
  // What decoders make of damage depends on their threads, so such a track must be decoded on one.
  bool damaged = false;
  // The first frame whose size is not the first picture's, or 0.
  int resized_at = 0;
};

// Reads headers alone where they prove which packet gives which picture. Otherwise, or if asked to be `thorough`, it
// decodes and hashes every picture.
IndexedVideo IndexVideo(const MediaFile& file, int track, DecoderChoice decoder, bool thorough);

}  // namespace framefarm
