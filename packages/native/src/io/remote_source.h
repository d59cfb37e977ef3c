// A render process has no access to storage, and asks its worker over a Unix socket. The other end, and the
// protocol, are in services/worker/src/input-protocol.ts.

#pragma once

#include <optional>
#include <string_view>

#include "io/byte_source.h"

namespace framefarm {

// Whether `path` has the form FOLDER/.framefarm-inputs/SHA256, which names an asset that a worker serves.
bool IsRemote(std::string_view path);
std::unique_ptr<ByteSource> OpenRemoteSource(const std::string& path);

// One request to the socket in `folder`. Blocks until the answer is there.
std::string AskWorker(const std::string& folder, std::string_view json, std::span<const uint8_t> body);

// Why a worker could not be reached, if that has happened since the last call. The exception that said so may have
// been taken for a fault of the file, or caught by the script.
std::optional<std::string> TakeLinkFailure();

}  // namespace framefarm
