#include "worker/config_file.h"

#include "common/base/machine.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;

WorkerSettings SettingsIn(const std::string& text) {
  return Must(ParseWorkerSettings(Must(ConfigFile::Parse("w.conf", text)).values));
}

TEST(ConfigFile, ACommentIsNoPartOfAValue) {
  for (const auto& [written, meant] :
       std::vector<std::pair<std::string, std::string>>{{"Lab 3 # upstairs", "Lab 3"},
                                                        {"Lab 3  #upstairs", "Lab 3"},
                                                        {"Lab 3\t#upstairs", "Lab 3"},
                                                        {"Lab 3 #", "Lab 3"},
                                                        {"room #2", "room #2"},
                                                        {"#1 fan", "#1 fan"},
                                                        {"C# club # evenings", "C# club"},
                                                        {R"("a # b" # "c")", "a # b"},
                                                        {"'t Hooft", "'t Hooft"},
                                                        {R"("Big" Al)", R"("Big" Al)"}}) {
    EXPECT_EQ(SettingsIn("name = " + written).name, meant);
  }
  EXPECT_EQ(SettingsIn("threads = 3#few").threads, 3);
  EXPECT_THAT(Must(ConfigFile::Parse("w.conf", "name = Team #red")).warnings,
              ElementsAre(HasSubstr("w.conf:1: name: the # is taken as part of it")));
}

TEST(ConfigFile, TheLastOfARepeatedKeyCountsWithAWarning) {
  const ConfigFile file =
      Must(ConfigFile::Parse("w.conf", "hours = 1-2\n\nhours = 3-4\nhours=3-4"));
  EXPECT_EQ(file.values.at("hours"), "3-4");
  EXPECT_THAT(file.warnings, ElementsAre("w.conf:3: hours: this replaces the value on line 1"));
}

TEST(ConfigFile, NumbersAreDecimalAndMayHaveTheirUnits) {
  const WorkerSettings settings = SettingsIn(
      "cpu_share = 40 %\nthreads = 010\nmax-memory = 1.5G\nhours = Always\non-battery = always\n"
      "busy-limit = 08%\nrelease-after = 2 m");
  EXPECT_EQ(settings.cpu_share, 40);
  EXPECT_EQ(settings.threads, 10);
  EXPECT_EQ(settings.megabytes, 1536);
  EXPECT_TRUE(settings.policy.hours.Include(0) && settings.policy.on_battery);
  EXPECT_EQ(settings.policy.busy_limit, 8);
  EXPECT_EQ(settings.release_after, absl::Minutes(2));
  EXPECT_EQ(SettingsIn("threads = 50%").threads, std::max(AvailableProcessors() / 2, 1));
  EXPECT_EQ(SettingsIn("max-memory = 25%").megabytes, (AvailableMemory() >> 20) / 4);
  EXPECT_EQ(SettingsIn("max-memory = 700").megabytes, 700);
}

TEST(ConfigFile, AnErrorNamesTheLineAndWhatItTakes) {
  for (const auto& [line, error] : std::vector<std::pair<std::string, std::string>>{
           {"cpu-share = 0.5", "cpu-share: '0.5' is not a whole percentage"},
           {"threads = 0x10", "threads: '0x10' is not a whole number"},
           {"max-memory = 2 gallons", "max-memory: '2 gallons' is not an amount of memory"},
           {"on-battery = maybe", "on-battery: 'maybe' is neither true nor false"},
           {"hours = nights", "hours: 'nights' is not a span"},
           {"volunteer-key = short", "volunteer-key: it needs from 16"},
           {"name = # later", "'name = # later' is not a flag"}}) {
    EXPECT_THAT(ErrorOf(ConfigFile::Parse("w.conf", "\n" + line)), HasSubstr("w.conf:2: " + error));
  }
}

}  // namespace
}  // namespace tscgrid
