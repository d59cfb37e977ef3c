// What can be learnt about a video track from its headers, without decoding.

#pragma once

#include <optional>
#include <vector>

#include "media/video_index.h"

namespace framefarm {

struct ParsedPacket {
  uint8_t traits = 0;
  // Which of them the headers state; the others are taken to be the first picture's.
  uint8_t known_traits = 0;
  int width = 0;  // 0 if unknown.
  int height = 0;
};

struct PacketScan {
  std::vector<IndexedPacket> packets;
  std::vector<ParsedPacket> parsed;
  // The packets that give pictures, in the order shown; nothing if only decoding can tell.
  std::optional<std::vector<int32_t>> order;
  bool damaged = false;
};

PacketScan ScanPackets(const MediaFile& file, int track);

}  // namespace framefarm
