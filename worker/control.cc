#include "worker/control.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "common/base/log.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

constexpr const char* kSocketName = "status.socket";

// A socket's path is limited to about 100 bytes, so a longer one is reached through the open
// folder.
template <class Use>
bool WithSocketAddress(const std::filesystem::path& folder, const Use& use) {
  const Descriptor open_folder(open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  sockaddr_un address{.sun_family = AF_UNIX};
  std::string path = folder / kSocketName;
  if (path.size() >= sizeof(address.sun_path))
    path = absl::StrCat("/proc/self/fd/", open_folder.get(), "/", kSocketName);
  path.copy(address.sun_path, sizeof(address.sun_path) - 1);
  return open_folder.valid() &&
         use(reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0;
}

}  // namespace

bool IsToldToPause(const std::filesystem::path& folder) {
  return access((folder / "paused").c_str(), F_OK) == 0;
}

// Root may do this in the service's folder, so it follows no link that it finds there.
absl::Status TellToPause(const std::filesystem::path& folder, bool pause) {
  const std::filesystem::path file = folder / "paused";
  if (!pause)
    return unlink(file.c_str()) == 0 || errno == ENOENT ? absl::OkStatus()
                                                        : FileError(file, "cannot remove");
  RETURN_IF_ERROR(MakePrivateFolder(folder));
  const Descriptor created(open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  return created.valid() || errno == EEXIST ? absl::OkStatus() : FileError(file, "cannot write");
}

StatusSocket::StatusSocket(const std::filesystem::path& folder)
    : socket_(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
  unlink((folder / kSocketName).c_str());
  fchmod(socket_.get(), 0600);
  const auto take = [&](const sockaddr* address, socklen_t size) {
    return bind(socket_.get(), address, size);
  };
  if (WithSocketAddress(folder, take) && listen(socket_.get(), 8) == 0) return;
  Warn({"no_status"}, FileError(folder / kSocketName, "cannot listen").message(),
       "; `status` will not work");
}

void StatusSocket::AnswerCallers(const std::function<std::string()>& describe) const {
  while (true) {
    const Descriptor caller(accept4(socket_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!caller.valid()) return;
    const std::string text = describe();
    send(caller.get(), text.data(), text.size(), MSG_NOSIGNAL);
  }
}

std::optional<std::string> AskForStatus(const std::filesystem::path& folder) {
  const Descriptor line(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const timeval patience{.tv_sec = 10};
  for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
    setsockopt(line.get(), SOL_SOCKET, option, &patience, sizeof(patience));
  const auto dial = [&](const sockaddr* address, socklen_t size) {
    return connect(line.get(), address, size);
  };
  if (!WithSocketAddress(folder, dial)) return std::nullopt;
  std::string text;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(line.get(), buffer.data(), buffer.size())) > 0;)
    text.append(buffer.data(), count);
  return text.empty() ? std::nullopt : std::optional(text);
}

}  // namespace tscgrid
