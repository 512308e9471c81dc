#pragma once

namespace tscgrid {

enum class ListForm { kTable, kJson, kCsv };

}  // namespace tscgrid
