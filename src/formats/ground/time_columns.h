#pragma once

#include <map>
#include <optional>

#include "formats/ground/time_headings.h"
#include "formats/text/attribute.h"

namespace quesat::formats {

/// A time in a table: a date, or else seconds after the start of the run.
struct Moment {
  std::optional<orbit::UtcTime> time;
  double after_s = 0;
  /// Where a change of the clocks repeats the hour: how much later its other meaning is.
  double repeat_s = 0;

  [[nodiscard]] double seconds_since(orbit::UtcTime start) const { return time ? time->seconds_since(start) : after_s; }
  [[nodiscard]] Moment plus(double seconds) const {
    return time ? Moment{time->plus(seconds)} : Moment{.after_s = after_s + seconds};
  }
};

/// Whether the row could head a table that has times.
bool heads_times(const Row& row);

/// When each row of a table begins, and maybe ends: in one column, in a date's and an hour's, or in one for each part
/// of a date. The zone may stand in a cell, a heading, a column or the preamble. The table must outlive it.
class TimeColumns {
 public:
  /// Where `from` and `to` name no stations, they may head the times.
  explicit TimeColumns(const Table& table, bool may_use_from_and_to = false);
  /// For a table with no header.
  TimeColumns(const Table& table, int column);

  /// For readings whose table does not say.
  void assume(const TimeZone& zone) { assumed_.zone = zone; }
  void assume_local_time() { assumed_.is_local = true; }

  [[nodiscard]] bool found() const { return start_.main.column >= 0; }
  [[nodiscard]] bool has_ends() const { return end_.main.column >= 0 || duration_.column >= 0; }
  [[nodiscard]] int first_column() const { return start_.main.column; }
  [[nodiscard]] std::vector<int> columns() const;
  /// What has been assumed in reading the rows so far.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// An empty cell is the start of the run.
  Moment start_of(const Row& row) { return read(start_, row); }
  std::optional<Moment> end_of(const Row& row, const Moment& start);

 private:
  /// What plain numbers stand for.
  enum class Numbers { elapsed, packed_dates, since_epoch, spreadsheet_days };
  struct Layout {
    /// The whole time, its date, or its year.
    TimeHeading main;
    int month = -1;
    int day = -1;
    int day_of_year = -1;
    TimeHeading clock;
    int minute = -1;
    bool has_hhmm = false;
    bool has_day_fractions = false;
    Numbers numbers = Numbers::elapsed;
  };

  [[nodiscard]] Layout find_layout(Headings stems, Headings hours) const;
  void settle(Layout& layout);
  void settle_numbers(Layout& layout);
  [[nodiscard]] std::optional<Stamp> date_of(const Layout& layout, const Row& row) const;
  [[nodiscard]] double time_of_day_s(const Layout& layout, const Row& row, Stamp& stamp) const;
  [[nodiscard]] double elapsed_s(const TimeHeading& heading, const Row& row) const;
  TimeZone zone_of(const Layout& layout, const Row& row);
  [[nodiscard]] TimeZone stated_zone(const Attribute& source, const Row& row) const;
  Moment read(const Layout& layout, const Row& row);
  void note(const std::string& text);

  const Table* table_;
  Layout start_;
  Layout end_;
  TimeHeading duration_;
  Attribute offset_;
  Attribute zone_;
  Attribute longitude_;
  TimeHeading assumed_;
  std::map<std::string, TimeZone, std::less<>> zones_;
  std::vector<std::string> notes_;
};

}  // namespace quesat::formats
