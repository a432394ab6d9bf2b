#include "each.hpp"

#include <deque>
#include <map>
#include <memory>

#include "covariates.hpp"
#include "rows.hpp"
#include "source.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// The rows that have one name in the column of --each.
struct row_group {
  std::string name;
  cell_table rows{};
  bool is_wanted = false;  // whether --where admits any of them
};

// What the series of a file share.
struct shared_file {
  covariate_file covariates;
  source opened;
  std::deque<row_group> groups;

  shared_file(std::string bytes, const read_options& options)
      : covariates(options), opened(std::move(bytes), covariates.own_options()) {}
};

std::deque<row_group> group_rows(const source& opened, std::size_t column) {
  const selection& chosen = opened.chosen;
  std::deque<row_group> groups;
  std::map<std::string, row_group*, std::less<>> by_name;
  for_each_row(opened.file, chosen.choosing_filters(), [&](const record& row) {
    // A row with neither a name nor a value belongs to a footer.
    if (row[column].empty() && kind_of(row[chosen.value]) != cell_kind::number) return;
    auto found = by_name.find(row[column]);
    if (found == by_name.end()) {
      groups.push_back({unescaped(row[column])});
      found = by_name.emplace(row[column], &groups.back()).first;
    }
    row_group& group = *found->second;
    group.rows.add(row.line, row.cells);
    group.is_wanted = group.is_wanted || chosen.admits(row);
  });
  return groups;
}

// Without a group, the series has all the file's rows.
input read_one(const shared_file& all, const row_group* group, std::size_t value) {
  layout file = all.opened.file;
  if (group != nullptr) file.rows = group->rows.rows();
  if (group != nullptr && group->name.empty()) {
    record first;
    group->rows.get(0, first);
    throw input_error(first.line, "the row has no name in " + shown(all.opened.options.each) +
                                      ", so its series lacks it: fill in the name on every row");
  }
  selection chosen = all.opened.chosen;
  chosen.value = value;
  return all.covariates.join(read_series(file, chosen, all.opened.options, {}));
}

}  // namespace

network read_each(std::string bytes, const read_options& options) {
  const auto all = std::make_shared<shared_file>(std::move(bytes), options);
  const source& opened = all->opened;
  network found{{}, opened.notes, opened.warnings};
  const auto add = [&](const row_group* group) {
    for (const std::size_t value : opened.chosen.values) {
      std::string name = group != nullptr ? group->name : "";
      if (options.each_column) name += (name.empty() ? "" : " ") + opened.file.columns[value].label;
      found.series.push_back({name, [all, group, value] { return read_one(*all, group, value); }});
    }
  };
  if (!opened.chosen.each) {
    add(nullptr);
    return found;
  }
  all->groups = group_rows(opened, *opened.chosen.each);
  for (const row_group& group : all->groups) {
    if (group.is_wanted) add(&group);
  }
  if (found.series.empty()) throw input_error("the file holds no data");
  return found;
}

}  // namespace analyze
