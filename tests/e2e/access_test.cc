// Who can reach a real grid, and what its files and logs give away.
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "proto/tls_certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {
namespace {

using testing::Not;

class Security : public testing::Test, protected ProcessGrid {
 protected:
  static ProcessOptions Up(std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(), {"tscgrid", "up", "--threads", "0"});
    return {.arguments = flags};
  }

  Sandbox::Outcome ListWith(const JoinString& join, std::vector<std::string> environment = {}) {
    return box.Run({"tscgrid", "run", "list", "--join", join.ToString()}, std::move(environment));
  }

  JoinString OperatorJoin() {
    return Must(JoinString::Parse(Tscgrid({"token", "create", "--role", "operator"})["join"]));
  }

  // Writes `name`.pem and `name`.key, self-signed unless `signer` is named.
  void MakeTlsCertificate(const std::string& name, const std::string& signer = "") {
    std::vector<std::string> command = absl::StrSplit(
        "/usr/bin/openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days 2 "
        "-addext subjectAltName=DNS:localhost -subj /CN=" +
            name,
        ' ');
    command.insert(command.end(),
                   {"-out", box.Path(name + ".pem"), "-keyout", box.Path(name + ".key")});
    if (!signer.empty()) {
      command.insert(command.end(),
                     {"-CA", box.Path(signer + ".pem"), "-CAkey", box.Path(signer + ".key")});
    }
    const auto made = box.Run(command);
    ASSERT_EQ(made.code, 0) << made.err;
  }
};

TEST_F(Security, OnlyThePinnedAuthorityIsBelieved) {
  Process up = Host(Up());
  const JoinString join = OperatorJoin();
  EXPECT_EQ(join.trust.kind, Trust::Kind::kPin);
  EXPECT_EQ(ListWith(join).code, 0);

  JoinString other = join;
  other.trust = Must(IssueIdentity(Must(NewAuthorityKey()))).trust;
  EXPECT_THAT(ListWith(other).err, HasSubstr("is not the coordinator of this join string"));
  other.trust = {};
  EXPECT_EQ(ListWith(other).code, 3);

  // Nor does a pinned client fall back to a coordinator in the clear.
  EXPECT_EQ(up.Stop(), 0);
  up = Host(Up({"--plaintext"}));
  EXPECT_EQ(ListWith(join).code, 3);
  EXPECT_EQ(ListWith(other).code, 0);
  other.token = "guess";
  EXPECT_THAT(ListWith(other).err, HasSubstr("does not know this token"));
}

TEST_F(Security, AnOperatorCanSupplyATlsCertificate) {
  MakeTlsCertificate("root");
  MakeTlsCertificate("site", "root");
  const auto with = [&](const std::string& chain, const std::string& key, const std::string& name) {
    return Up({"--tls-cert", box.Path(chain), "--tls-key", box.Path(key), "--advertise", name});
  };
  const auto refusal = [&](const ProcessOptions& options) {
    return box.Run(options.arguments).err;
  };
  box.Write("chain.pem", box.Read("site.pem") + box.Read("root.pem"));
  EXPECT_THAT(refusal(with("site.pem", "site.key", "localhost")), HasSubstr("private authority"));
  EXPECT_THAT(refusal(with("chain.pem", "root.key", "localhost")),
              HasSubstr("not the certificate's"));
  EXPECT_THAT(refusal(with("chain.pem", "site.key", "127.0.0.1")), HasSubstr("is not for"));

  Process up = Host(with("chain.pem", "site.key", "localhost"));
  JoinString join = OperatorJoin();
  EXPECT_EQ(join.trust.kind, Trust::Kind::kAuthority);
  EXPECT_EQ(ListWith(join).code, 0);
  join.trust.name = "another.invalid";
  EXPECT_EQ(ListWith(join).code, 3);

  // With the root among the system's own, the string needs only the name.
  EXPECT_EQ(up.Stop(), 0);
  const std::vector<std::string> trusting = {"SSL_CERT_FILE=" + box.Path("root.pem")};
  up = Host(
      {.arguments = with("site.pem", "site.key", "localhost").arguments, .environment = trusting});
  join = Must(JoinString::Read(box.Path("grid/operator.join")));
  EXPECT_EQ(join.trust.kind, Trust::Kind::kSystem);
  EXPECT_EQ(ListWith(join, trusting).code, 0);
  EXPECT_EQ(ListWith(join, {"GRPC_DEFAULT_SSL_ROOTS_FILE_PATH=" + box.Path("root.pem")}).code, 0);
  EXPECT_THAT(ListWith(join, {"SSL_CERT_FILE=/no/such"}).err, HasSubstr("SSL_CERT_FILE: /no/such"));
  EXPECT_EQ(ListWith(join).code, 3);
}

TEST_F(Security, SecretsStayOutOfLogsProcessListsAndOtherUsersReach) {
  Process up = Host(Up({"--log-format", "json"}));
  const JoinString join = OperatorJoin();
  const std::string file = box.Write("join", "\xef\xbb\xbf" + join.ToString() + "\r\n");
  EXPECT_EQ(box.Run({"tscgrid", "workers", "--dir", "/none", "--join-file", file}).code, 0);
  const std::string nowhere = "TSCGRID_DIR=/none";
  for (const auto& [variable, flag] :
       {std::pair("TSCGRID_JOIN=" + join.ToString(), std::string("--json")),
        std::pair(nowhere, "--dir=" + box.Path("grid"))}) {
    EXPECT_EQ(
        box.Run({"/usr/bin/env", nowhere, variable, ProgramPath("tscgrid"), "workers", flag}).code,
        0);
  }
  EXPECT_THAT(box.Run({"tscgrid-worker", join.ToString()}).err,
              testing::AllOf(HasSubstr("tscgrid://***@"), Not(HasSubstr(join.token))));

  Process worker = Worker("w", join.ToString(), {"--verbose", "--log-format", "json"});
  Tscgrid({"run", "start", SourcePath("examples/dice.pla"), "--name", R"(a "b" \c)"});
  AwaitText("w.err", R"("event":"record")");
  EXPECT_THAT(Must(ReadFile(absl::StrCat("/proc/", worker.pid(), "/cmdline"), 1 << 16)),
              Not(HasSubstr(join.token)));
  for (const char* log : {"w.err", "host1.err", "grid/postgres.log"}) {
    EXPECT_THAT(box.Read(log), Not(HasSubstr(join.token)));
  }
  std::vector<std::string> messages;
  for (const absl::string_view line :
       absl::StrSplit(box.Read("host1.err"), '\n', absl::SkipEmpty())) {
    messages.push_back(Json::parse(std::string(line))["message"]);
  }
  EXPECT_THAT(messages, testing::Contains(R"(run 1 (a "b" \c) started)"));

  using std::filesystem::perms;
  for (const char* folder : {"grid", "w"}) {
    for (const auto& entry : std::filesystem::directory_iterator(box.Path(folder))) {
      std::error_code gone;
      const perms allowed = entry.status(gone).permissions();
      EXPECT_TRUE(gone || (allowed & (perms::group_all | perms::others_all)) == perms::none)
          << entry;
    }
  }
}

TEST_F(Security, TheReadOnlyRoleSeesEveryViewAndNothingElse) {
  Process up = Host(Up());
  const std::string reader = Tscgrid({"db", "url", "--read-only"})["url"];
  const SqlRows views = Query(Url(), "SELECT viewname FROM pg_views WHERE schemaname = 'public'");
  EXPECT_GE(views.size(), 7);
  for (const auto& view : views)
    EXPECT_EQ(QueryValue(reader, "SELECT count(*) FROM " + view[0]), "0");
  for (const char* sql : {"TABLE internal.tokens", "TABLE internal.grid", "TABLE internal.workers",
                          "TABLE pg_authid", "DELETE FROM run_progress", "CREATE TABLE t (x int)",
                          "DROP VIEW island_map", "SELECT pg_read_file('PG_VERSION')"}) {
    EXPECT_THAT([&] { Query(reader, absl::StrCat("BEGIN READ WRITE; ", sql)); },
                testing::ThrowsMessage<std::exception>(
                    testing::AnyOf(HasSubstr("permission denied"), HasSubstr("must be owner"))))
        << sql;
  }
}

}  // namespace
}  // namespace tscgrid
