// Parsed once for the whole addon. Highway is absent, as each kernel includes it anew for each target.
// A source file still includes what it uses: builds through ccache go without this file.

#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <condition_variable>
#include <cstdint>
#include <cstring>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <variant>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#endif
