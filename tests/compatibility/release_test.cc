// Holds this version to what the release wrote into v1/: all of it must open, whole, and nothing
// that it offered may be taken away.
#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/formats/blif_writer.h"
#include "proto/join_string.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"
#include "tscgrid/v1/grid.pb.h"
#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {
namespace {

namespace pb = google::protobuf;

std::filesystem::path Released(const std::string& name) {
  return SourcePath("tests/compatibility/v1") / name;
}

std::vector<std::string> ReleasedLines(const std::string& name) {
  return absl::StrSplit(Must(ReadFile(Released(name), 1 << 24)), '\n', absl::SkipEmpty());
}

TEST(Release, NoFlagFieldRouteOrColumnIsTakenAway) {
  const auto run = Sandbox().Run({SourcePath("tests/compatibility/interface"), ProgramPath("")});
  ASSERT_EQ(run.code, 0) << run.err;
  const std::set<std::string> offered = absl::StrSplit(run.out, '\n');
  for (const std::string& line : ReleasedLines("interface.txt"))
    EXPECT_TRUE(offered.contains(line)) << line;
}

// A line for each field, value and method, with all that the wire or generated code depends on.
std::set<std::string> WireItems(const pb::FileDescriptorProto& file) {
  std::set<std::string> items;
  const auto add = [&](const auto& parent, const auto& children) {
    for (const auto& child : children)
      items.insert(absl::StrCat(file.package(), ".", parent.name(), " ", child.ShortDebugString()));
  };
  const std::function<void(pb::DescriptorProto)> add_message = [&](pb::DescriptorProto message) {
    // An index shifts when a later release adds a oneof, so its name stands in for it.
    for (pb::FieldDescriptorProto& field : *message.mutable_field()) {
      field.set_json_name(field.has_oneof_index() ? message.oneof_decl(field.oneof_index()).name()
                                                  : "");
      field.clear_oneof_index();
    }
    add(message, message.field());
    for (const auto& inner : message.nested_type()) add_message(inner);
    for (const auto& inner : message.enum_type()) add(inner, inner.value());
  };
  for (const auto& message : file.message_type()) add_message(message);
  for (const auto& type : file.enum_type()) add(type, type.value());
  for (const auto& service : file.service()) add(service, service.method());
  return items;
}

TEST(Release, TheWireKeepsEveryFieldAndMethod) {
  std::set<std::string> offered;
  for (const pb::Descriptor* message : {v1::Claim::descriptor(), v1::Run::descriptor()}) {
    pb::FileDescriptorProto file;
    message->file()->CopyTo(&file);
    offered.merge(WireItems(file));
  }
  pb::FileDescriptorSet released;
  ASSERT_TRUE(released.ParseFromString(Must(ReadFile(Released("wire.pb"), 1 << 20))));
  ASSERT_EQ(released.file_size(), 2);
  for (const pb::FileDescriptorProto& file : released.file()) {
    for (const std::string& item : WireItems(file)) EXPECT_TRUE(offered.contains(item)) << item;
  }
}

TEST(Release, EachEncodingGivesTheSameNetlist) {
  std::string encodings;
  for (const std::string& line : ReleasedLines("genotypes.jsonl")) {
    const Json stored = Json::parse(line);
    const auto bytes = [&](const char* key) {
      const std::string hex = stored[key];
      std::string decoded;
      for (size_t i = 0; i < hex.size(); i += 2)
        decoded += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
      return decoded;
    };
    const auto problem =
        Must(ProblemFromText(stored["specification"], stored["settings"], bytes("seed_circuit")));
    encodings += bytes("genotype")[0];
    EXPECT_EQ(WriteBlif(Must(ProveRecord(*problem, bytes("genotype"))).netlist),
              stored["blif"].get<std::string>())
        << stored["encoding"];
  }
  EXPECT_EQ(encodings, "BMPW");
}

class ReleasedGrid : public testing::Test, protected ProcessGrid {
 protected:
  // With the released state folder, and the released join string at the new port.
  Process ReleasedWorker() {
    std::filesystem::copy(Released("worker"), box.Path("node-1"));
    JoinString join = Must(JoinString::Read(Released("volunteer.join")));
    join.addresses = {"127.0.0.1:" + port};
    return Worker("node-1", join.ToString());
  }

  Process up_ =
      Host({.arguments = {"tscgrid", "up", "--threads", "0", "--restore", Released("grid.dump")}});
};

TEST_F(ReleasedGrid, EveryRowOfEveryViewIsStillThere) {
  std::map<std::string, std::vector<Json>> views;
  for (const std::string& line : ReleasedLines("views.jsonl")) {
    const Json entry = Json::parse(line);
    views[entry["view"]].push_back(entry["row"]);
  }
  ASSERT_EQ(views["run_summary"].size(), 8);
  for (const auto& [view, released] : views) {
    std::vector<Json> rows;
    for (const auto& text :
         Query(Url(), "SET TIME ZONE 'UTC'; SELECT to_json(v) FROM " + view + " v")) {
      const Json all = Json::parse(text[0]);
      Json& row = rows.emplace_back();
      for (const auto& [column, value] : released[0].items()) row[column] = all.at(column);
    }
    EXPECT_TRUE(std::is_permutation(rows.begin(), rows.end(), released.begin(), released.end()))
        << view;
  }
}

TEST_F(ReleasedGrid, EveryRunExportsItsRecordAndGoesOn) {
  // It would keep the one island from the others.
  Tscgrid({"run", "pause", QueryValue(Url(), "SELECT run_id FROM run_summary WHERE private")});
  Process worker = Worker("w", Tscgrid({"token", "create", "--role", "operator"})["join"]);
  for (const auto& run : Query(Url(), "SELECT run_id, blif FROM best_circuits ORDER BY 1")) {
    const Json before = Tscgrid({"run", "export", run[0], "-o", box.Path("out.blif")});
    EXPECT_THAT(box.Read("out.blif"), HasSubstr(run[1]));
    Tscgrid({"run", "extend", run[0], "--evaluations", "1000"});
    const Json after = Tscgrid({"run", "watch", run[0]});
    EXPECT_GT(after["evaluations"], before["evaluations"]);
    EXPECT_LE(after["gates"], before["gates"]);
  }
  EXPECT_EQ(QueryValue(Url(), "SELECT sum(offences) FROM worker_summary"), "0");
}

TEST_F(ReleasedGrid, AWorkerKeepsItsIdentityAndTotalsAndDeliversItsFinds) {
  std::optional<v1::Claim> find;
  std::string finds;
  for (const auto& entry : std::filesystem::directory_iterator(Released("worker"))) {
    if (entry.path().filename().string().starts_with("finds-")) finds = entry.path().filename();
  }
  for (const std::string& line : ReleasedLines("worker/" + finds)) {
    std::string bytes;
    if (v1::Claim claim; absl::Base64Unescape(line.substr(0, line.find(' ')), &bytes) &&
                         claim.ParseFromString(bytes) && claim.has_record()) {
      find = claim;
    }
  }
  ASSERT_TRUE(find);
  const std::string best = "SELECT gates FROM best_circuits WHERE name = 'cut-off'";
  ASSERT_GT(std::stoi(QueryValue(Url(), best)), find->gates());

  Process worker = ReleasedWorker();
  Await("its finds are settled",
        [&] { return !std::filesystem::exists(box.Path("node-1/" + finds)); });
  EXPECT_EQ(std::stoi(QueryValue(Url(), best)), find->gates());
  EXPECT_EQ(Tscgrid({"workers"}).size(), 1);
  const Json status = Json::parse(
      box.Run({"tscgrid-worker", "--state-dir", box.Path("node-1"), "status", "--json"}).out);
  EXPECT_EQ(status["evaluations"], std::stoll(ReleasedLines("worker/totals").at(1)));
  EXPECT_THAT(box.Read("node-1.err"), testing::Not(HasSubstr("damaged")));
}

}  // namespace
}  // namespace tscgrid
