#include "absl/strings/str_cat.h"
#include "proto/decoding.h"
#include "proto/join_string.h"
#include "proto/limits.h"
#include "proto/tls_certificates.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

TEST(JoinString, ReadsWhatItWrites) {
  const Trust pin = Must(IssueIdentity(Must(NewAuthorityKey()))).trust;
  for (const std::string& text : std::vector<std::string>{
           "tscgrid://abc@[::1]:1/plaintext", "tscgrid://abc@a.example:65535,b:2/system/a.example",
           JoinString{"abc", {"grid.example:7420"}, pin}.ToString()}) {
    EXPECT_EQ(Must(JoinString::Parse(text + "\r\n")).ToString(), text);
  }
  EXPECT_THAT((std::vector{IsLoopback("127.0.0.1:1"), IsLoopback("127.example:1"),
                           IsLoopback("0.0.0.0:1"), IsLoopback("[::1]:1")}),
              testing::ElementsAre(true, false, false, true));
}

TEST(JoinString, OneThatWasCutShortIsRefusedAndNeverRepeated) {
  const std::string whole =
      JoinString{
          "secret", {"grid.example:7420"}, Must(IssueIdentity(Must(NewAuthorityKey()))).trust}
          .ToString();
  for (size_t length = 0; length < whole.size(); ++length) {
    EXPECT_THAT(ErrorOf(JoinString::Parse(whole.substr(0, length))),
                testing::AllOf(HasSubstr("the join string"), testing::Not(HasSubstr("secret"))));
  }
  EXPECT_TRUE(JoinString::Parse("tscgrid://abc@127.0.0.1:7420").ok());
  for (const char* text : {"tscgrid://a@localhost:0", "tscgrid://a@127.0.0.1:1,b:1",
                           "tscgrid://a@b c:1/plaintext", "tscgrid://a@b:1/ca/AAAA/b"}) {
    EXPECT_FALSE(JoinString::Parse(text).ok()) << text;
  }
}

TEST(Decoding, EachLimitOnARequestIsNamed) {
  v1::SyncRequest good;
  good.set_protocol_version(kProtocolVersion);
  good.set_worker_key("key");
  good.set_session(1);
  const auto verdict = [&](int times, const std::function<void(v1::SyncRequest&)>& change) {
    v1::SyncRequest request = good;
    for (int i = 0; i < times; ++i) change(request);
    return ErrorOf(DecodeSyncRequest(request.SerializeAsString(), request));
  };
  EXPECT_EQ(verdict(1024, [](auto& r) { r.add_islands(); }), "no error");
  EXPECT_THAT(verdict(1025, [](auto& r) { r.add_islands(); }), HasSubstr("1024 islands"));
  EXPECT_THAT(verdict(1025, [](auto& r) { r.add_known_runs(1); }), HasSubstr("declined runs"));
  EXPECT_THAT(verdict(17, [](auto& r) { r.add_claims(); }), HasSubstr("16 claims"));
  EXPECT_THAT(verdict(kMaxFields, [](auto& r) { r.add_claims(); }), HasSubstr("100000 fields"));
  EXPECT_THAT(verdict(1, [](auto& r) { r.set_name(std::string(201, 'x')); }),
              HasSubstr("200 bytes"));
  EXPECT_THAT(verdict(1, [](auto& r) { r.set_name("\x1b[2J"); }), HasSubstr("not printable"));
  EXPECT_THAT(verdict(1, [](auto& r) { r.set_worker_key(std::string(kMaxSyncBytes, 'x')); }),
              HasSubstr("2097152 bytes"));
  EXPECT_THAT(verdict(1, [](auto& r) { r.set_protocol_version(0); }),
              HasSubstr("upgrade the worker"));
  EXPECT_THAT(ErrorOf(DecodeSyncRequest("\x42\x7f", good)), HasSubstr("malformed"));
}

TEST(Decoding, AnAnswerCannotMakeAWorkerBuildMillionsOfMessages) {
  std::string bomb;
  for (int i = 0; i < 1'000'000; ++i) bomb += std::string("\x0a\x00", 2);
  v1::SyncResponse response;
  EXPECT_THAT(ErrorOf(DecodeSyncResponse(bomb, {}, response)), HasSubstr("fields"));
  EXPECT_EQ(response.assignments_size(), 0);
  EXPECT_THAT(ErrorOf(DecodeSyncResponse(bomb.substr(0, 2), {}, response)), HasSubstr("not match"));
}

}  // namespace
}  // namespace tscgrid
