#include "study/study.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/fail.h"
#include "core/text.h"
#include "formats/ground/station_file.h"
#include "formats/text/csv_writer.h"
#include "formats/text/numbers.h"
#include "formats/text/toml.h"
#include "network/cities.h"

namespace quesat::study {
namespace {

constexpr std::string_view kStudyFormat = "quesat.study/1";
constexpr double kMostRuns = 1e6;

std::vector<settings::Change> read_changes(const formats::Field& table, const std::string& source) {
  std::vector<settings::Change> changes;
  for (const auto& [key, field] : flatten(table)) changes.push_back({key, field.value(), source});
  return changes;
}

std::vector<std::int64_t> read_seeds(const formats::Field& field) {
  std::vector<std::int64_t> seeds;
  if (!field.is_list()) {
    seeds.resize(field.whole({1, kMostRuns}));
    std::iota(seeds.begin(), seeds.end(), 1);
    return seeds;
  }
  std::set<std::int64_t> seen;
  for (const formats::Field& item : field.items()) {
    if (!seen.insert(seeds.emplace_back(item.whole({0}))).second) reject(item.place(), "this seed is listed twice");
  }
  if (seeds.empty()) field.expected("at least one seed");
  return seeds;
}

std::string label_of(const formats::Value& value) {
  const auto* text = value.get<std::string>();
  return text != nullptr ? *text : replace_all(formats::to_toml(value), "\n", "");
}

SweptKey read_swept_key(const Study& study, const std::string& key, const formats::Field& field) {
  SweptKey swept{key};
  std::set<std::string> seen;
  for (const formats::Field& item : field.items()) {
    if (!seen.insert(label_of(item.value())).second) reject(item.place(), "this value is listed twice");
    Settings tried = study.base;
    settings::make_changes(tried, study.variants.front().changes);
    settings::set_key(tried, key, swept.values.emplace_back(item.value()), study.source);
  }
  if (swept.values.empty()) field.expected("at least one value");
  for (const Variant& variant : study.variants) {
    if (std::ranges::count(variant.changes, key, &settings::Change::key) > 0)
      reject(field.place(), "variant '{}' sets this key too", variant.name);
  }
  return swept;
}

void list_stations(Settings::Ground& ground, const std::string& place) {
  if (ground.station_file.empty()) return;
  const formats::StationFile file = formats::read_stations(formats::read_text(std::exchange(ground.station_file, {})));
  for (const network::GroundStation& station : file.stations) ground.stations.push_back({station, place});
}

/// A site only repeats, so the users stay the stations that the base lists. Returns how many there are.
int add_sites(const formats::Field& field, Study& study) {
  constexpr int kMostSites = 16;
  Settings& base = study.base;
  list_stations(base.ground, field.place());
  const auto sets_stations = [](const Variant& variant) {
    return std::ranges::count(variant.changes, "ground.stations", &settings::Change::key) > 0;
  };
  if (base.ground.stations.empty() || std::ranges::any_of(study.variants, sets_stations) ||
      std::ranges::count(study.grid, "ground.stations", &SweptKey::name) > 0)
    reject(field.place(), "the scenario must list ground.stations, and the study must not vary them");
  if (base.demand.users.empty() && base.demand.file.empty()) {
    for (const settings::ListedStation& user : base.ground.stations)
      base.demand.users.push_back({user.station.name, user.place});
  }
  Settings listed = base;
  settings::set_key(listed, "ground.stations", field.value(), study.source);
  list_stations(listed.ground, field.place());
  const auto count = static_cast<int>(listed.ground.stations.size());
  if (count > kMostSites) reject(field.place(), "{} candidate sites are more than the limit of {}", count, kMostSites);
  std::set<std::string> names;
  for (const settings::ListedStation& station : base.ground.stations) names.insert(fold_name(station.station.name));
  for (const settings::ListedStation& site : listed.ground.stations) {
    const std::string& name = site.station.name;
    if (!names.insert(fold_name(name)).second) reject(field.place(), "'{}' is a station or a candidate already", name);
    if (!site.station.place && base.fibre.topology.file.empty() && !network::find_city(name))
      reject(field.place(), "unknown city '{}'; give it as {{ name = ..., latitude_deg = ..., longitude_deg = ... }}",
             name);
    study.grid.push_back({"site." + name, {false, true}, site});
  }
  return count;
}

/// A draw comes last, so it must not undo what the grid, a variant or the command has set.
void add_varied(const formats::Field& table, std::span<const settings::Change> changes, Study& study) {
  study.varied = read_varied_keys(table, study.settings(study.position(0)), study.source);
  for (const VariedKey& key : study.varied) {
    const auto sets_it = [&](std::span<const settings::Change> some) {
      return std::ranges::count(some, key.name(), &settings::Change::key) > 0;
    };
    if (sets_it(changes) || std::ranges::count(study.grid, key.name(), &SweptKey::name) > 0 ||
        std::ranges::any_of(study.variants, sets_it, &Variant::changes))
      reject(within(study.source, "vary." + key.name()), "the grid, a variant or the command sets this key too");
  }
}

/// Whether one change of a chain alters the settings, and those after it leave no trace of that.
bool is_undone(Settings without, std::span<const settings::Change> chain, std::size_t index) {
  settings::make_changes(without, chain.first(index));
  Settings with = without;
  const auto are_alike = [&] {
    return settings::write_settings(with, settings::Comments::none) ==
           settings::write_settings(without, settings::Comments::none);
  };
  settings::make_changes(with, chain.subspan(index, 1));
  if (are_alike()) return false;
  try {
    for (Settings* settings : {&with, &without}) settings::make_changes(*settings, chain.subspan(index + 1));
  } catch (const InputError&) {
    return false;  // a later change builds on it
  }
  return are_alike();
}

/// A row must not bear the name of a variant, nor a study a change, that its runs never see.
void refuse_undone(const Study& study, const Settings& unchanged, const std::vector<settings::Change>& changes) {
  std::vector<std::size_t> times_undone(changes.size());
  for (const Variant& variant : study.variants) {
    std::vector<settings::Change> chain = changes;
    chain.insert(chain.end(), variant.changes.begin(), variant.changes.end());
    const std::size_t unswept = chain.size();
    for (const SweptKey& key : study.grid) {
      if (!key.site) chain.push_back({key.name, key.values.front(), study.source});
    }
    for (std::size_t index = 0; index < unswept; ++index) {
      if (!is_undone(unchanged, chain, index)) continue;
      if (index >= changes.size()) {
        reject(formats::Field(chain[index].value, study.source, chain[index].key).place(),
               "the grid, or a later key of variant '{}', undoes this", variant.name);
      }
      if (++times_undone[index] == study.variants.size())
        reject(within(chain[index].source, chain[index].key),
               "every variant of {}, or its grid, undoes this, so change it there", study.source);
    }
  }
}

}  // namespace

std::vector<std::pair<std::string, formats::Field>> flatten(const formats::Field& table) {
  std::vector<std::pair<std::string, formats::Field>> leaves;
  for (const auto& [name, member] : table.members()) {
    if (!member.is_table()) {
      leaves.emplace_back(name, member);
      continue;
    }
    for (const auto& [rest, leaf] : flatten(member)) leaves.emplace_back(fmt::format("{}.{}", name, rest), leaf);
  }
  std::ranges::stable_sort(leaves, {}, [](const auto& leaf) { return leaf.second.value().line(); });
  for (const auto& [key, leaf] : leaves) {
    if (key == "seed") reject(leaf.place(), "a study's seeds are set by 'seeds', at its top");
  }
  return leaves;
}

std::size_t Study::points() const {
  std::size_t count = 1;
  for (const SweptKey& key : grid) count *= key.values.size();
  return count;
}

RunPosition Study::position(std::size_t run) const {
  RunPosition found{run / seeds.size() / points(), std::vector<std::size_t>(grid.size()), run % seeds.size()};
  run /= seeds.size();
  for (std::size_t key = grid.size(); key-- > 0; run /= grid[key].values.size())
    found.point[key] = run % grid[key].values.size();
  return found;
}

Settings Study::settings(const RunPosition& position) const {
  Settings settings = base;
  settings::make_changes(settings, variants[position.variant].changes);
  for (std::size_t key = 0; key < grid.size(); ++key) {
    if (!grid[key].site) settings::set_key(settings, grid[key].name, grid[key].values[position.point[key]], source);
    if (grid[key].site && position.point[key] == 1) settings.ground.stations.push_back(*grid[key].site);
  }
  return settings;
}

Settings Study::settings(const RunPosition& position, const Draw& draw) const {
  constexpr double kMostExtraLossDb = 200;
  Settings drawn = settings(position);
  drawn.seed = draw.seed;
  for (const VariedKey& key : varied) settings::set_key(drawn, key.name(), key.draw(draw.seed), source);
  if (draw.start) drawn.time.start = draw.start;
  drawn.optics.extra_loss_db = std::min(kMostExtraLossDb, drawn.optics.extra_loss_db + draw.more_loss_db);
  return drawn;
}

bool Study::asks_for_key() const {
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    const RunPosition first{variant, std::vector<std::size_t>(grid.size())};
    if (settings(first).asks_for_key()) return true;
    for (std::size_t key = 0; key < grid.size(); ++key) {
      const std::string& name = grid[key].name;
      if (name != "demand.unit" && name != "planner.objective" && name != "lightpaths.architecture") continue;
      for (RunPosition at = first; at.point[key] < grid[key].values.size(); ++at.point[key]) {
        if (settings(at).asks_for_key()) return true;
      }
    }
  }
  return false;
}

std::vector<std::string> Study::labels(const RunPosition& position) const {
  std::vector<std::string> found;
  for (std::size_t key = 0; key < grid.size(); ++key) found.push_back(label_of(grid[key].values[position.point[key]]));
  return found;
}

std::string Study::cells(const RunPosition& position) const {
  std::string out;
  formats::append_cells(out, variants[position.variant].name);
  for (const std::string& label : labels(position)) {
    if (formats::parse_number(label)) {
      out += label + ',';
    } else {
      formats::append_cells(out, label);
    }
  }
  return out;
}

bool looks_like_study(const formats::TextFile& file) {
  return formats::parse_toml(file.text, file.name).find("scenario") != nullptr;
}

Study load_study(const std::filesystem::path& path, const std::vector<settings::Change>& changes) {
  return read_study(formats::read_text(path), path.parent_path(), changes);
}

Study read_study(const formats::TextFile& file, const std::filesystem::path& folder,
                 const std::vector<settings::Change>& changes) {
  const formats::Value document = formats::parse_toml(file.text, file.name);
  const formats::Field root(document, file.name);
  if (!root.find("scenario")) reject(file.name, "a study must name its base, as in scenario = \"paper.toml\"");
  root.allow_only({"format", "title", "scenario", "seeds", "series_s", "set", "variants", "grid", "candidate_sites",
                   "vary", "require", "cost", "search"});
  if (const auto format = root.find("format"); format && format->text() != kStudyFormat)
    format->expected(fmt::format("'{}'", kStudyFormat));

  Study study{.source = file.name,
              .text = file.text,
              .folder = folder,
              .title = std::filesystem::path(file.name).filename().string()};
  if (root["scenario"].is_table()) {
    study.base = {.source = file.name, .folder = folder};
    for (const auto& [key, field] : root["scenario"].members())
      settings::set_key(study.base, key, field.value(), file.name);
  } else {
    const std::filesystem::path base = study.folder / root["scenario"].text();
    study.base = settings::read_settings(formats::read_text(base), base.parent_path());
  }
  study.base.folder = study.folder;  // the paths in a study are relative to the study
  if (const auto title = root.find("title")) study.title = title->text();
  if (const auto series = root.find("series_s")) study.series_s = series->number(above(0, 1e9));
  if (const auto set = root.find("set")) settings::make_changes(study.base, read_changes(*set, file.name));
  const Settings unchanged = study.base;
  settings::make_changes(study.base, changes);
  // One draw of what is varied would say nothing of the rest.
  constexpr int kSeedsToVary = 20;
  study.seeds.resize(root.find("vary") ? kSeedsToVary : 1);
  std::iota(study.seeds.begin(), study.seeds.end(),
            root.find("vary") ? study.base.seed % (std::int64_t{1} << 62) : study.base.seed);
  if (const auto seeds = root.find("seeds")) study.seeds = read_seeds(*seeds);

  for (const auto& [name, table] :
       root.find("variants") ? root["variants"].members() : std::vector<std::pair<std::string, formats::Field>>()) {
    Settings tried = study.base;
    settings::make_changes(tried, study.variants.emplace_back(Variant{name, read_changes(table, file.name)}).changes);
  }
  if (study.variants.empty()) study.variants.push_back({"base"});
  auto runs = static_cast<double>(study.runs());
  for (const auto& [key, field] :
       root.find("grid") ? flatten(root["grid"]) : std::vector<std::pair<std::string, formats::Field>>()) {
    runs *= static_cast<double>(study.grid.emplace_back(read_swept_key(study, key, field)).values.size());
  }
  if (const auto sites = root.find("candidate_sites")) runs *= std::pow(2, add_sites(*sites, study));
  if (const auto vary = root.find("vary")) add_varied(*vary, changes, study);
  for (const settings::Change& change : changes) {
    const bool is_swept = change.key == "seed" ? root.find("seeds").has_value()
                                               : std::ranges::count(study.grid, change.key, &SweptKey::name) > 0;
    if (is_swept) reject(within(change.source, change.key), "{} sweeps this key, so change it there", file.name);
  }
  if (runs > kMostRuns) reject(file.name, "{} runs are more than the limit of {}", runs, kMostRuns);
  refuse_undone(study, unchanged, changes);
  return study;
}

}  // namespace quesat::study
