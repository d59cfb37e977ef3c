// A render process has no access to storage, and asks its worker over sockets that it inherits. The other ends, and
// the protocol, are in services/worker/src/input-protocol.ts.

#pragma once

#include <optional>
#include <string_view>

#include "io/byte_source.h"

namespace framefarm {

// Whether this is a render process and `path` has the form FOLDER/.framefarm-inputs/SHA256, which names an asset.
bool IsRemote(std::string_view path);
// Null if the worker has put the asset at that path, to be read in place.
std::unique_ptr<ByteSource> OpenRemoteSource(const std::string& path);

// One request. Blocks until the answer is there.
std::string AskWorker(std::string_view json, std::span<const uint8_t> body = {});

// Why a worker could not be reached, if that has happened since the last call. The exception that said so may have
// been taken for a fault of the file, or caught by the script.
std::optional<std::string> TakeLinkFailure();

}  // namespace framefarm
