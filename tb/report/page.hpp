#pragma once

#include <attensim/io/json.hpp>

#include <string>
#include <vector>

namespace attensim {

/// Text as HTML.
std::string escape_html(std::string_view text);

/// One self-contained HTML file. Words are plain HTML, so they read without scripts; charts are drawn from data.
class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  /// The caller has escaped it.
  void add_html(std::string_view html) { body_ += html; }
  void add_verdict(bool passed, std::string_view words);
  void add_heading(std::string_view words);
  void add_paragraph(std::string_view words);
  /// The first row is the header.
  void add_table(const std::vector<std::vector<std::string>>& rows);
  /// See page/page.js for what a chart holds.
  void add_chart(Json chart);

  /// `seconds` is the length of the charts' common time axis.
  [[nodiscard]] std::string html(double seconds = 0) const;

  /// The charts of a page that html() made.
  static Json charts_in(std::string_view html);

 private:
  std::string title_;
  std::string body_;
  Json charts_ = Json::array();
};

}  // namespace attensim
