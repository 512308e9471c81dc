// Only for the static worker. The C library would otherwise follow the host's nsswitch.conf, and
// load plug-ins that were built for another version of itself.
#include <nss.h>

namespace tscgrid {
namespace {

[[gnu::constructor]] void UseBuiltInNameServices() {
  __nss_configure_lookup("passwd", "files");
  __nss_configure_lookup("hosts", "files dns");
}

}  // namespace
}  // namespace tscgrid
