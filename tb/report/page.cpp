#include <attensim/io/embedded.hpp>
#include <attensim/io/text.hpp>
#include <attensim/report/page.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr std::string_view data_start = R"(<script type="application/json" id="data">)";

/// The library's own writer sometimes spends 17 digits on a number that has 6.
void append_compact(const Json& value, std::string& text) {
  if (value.is_number_float() && std::isfinite(value.get<double>())) {
    fmt::format_to(std::back_inserter(text), "{}", value.get<double>());
  } else if (value.is_primitive()) {
    text += replaced(value.dump(-1, ' ', false, Json::error_handler_t::replace), "<", "\\u003c");
  } else {
    text += value.is_array() ? '[' : '{';
    for (auto item = value.begin(); item != value.end(); ++item) {
      if (item != value.begin()) text += ',';
      if (value.is_object()) text += fmt::format("\"{}\":", item.key());
      append_compact(*item, text);
    }
    text += value.is_array() ? ']' : '}';
  }
}

}  // namespace

std::string escape_html(std::string_view text) {
  std::string escaped = replaced(text, "&", "&amp;");
  for (const auto& [sign, entity] : {std::pair{"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}})
    escaped = replaced(escaped, sign, entity);
  return escaped;
}

void Page::add_verdict(bool passed, std::string_view words) {
  body_ += fmt::format("<h1><span class=\"{}\">{}</span> {}</h1>\n", passed ? "pass" : "fail", passed ? "PASS" : "FAIL",
                       escape_html(words));
}

void Page::add_heading(std::string_view words) { body_ += fmt::format("<h2>{}</h2>\n", escape_html(words)); }

void Page::add_paragraph(std::string_view words) { body_ += fmt::format("<p>{}</p>\n", escape_html(words)); }

void Page::add_table(const std::vector<std::vector<std::string>>& rows) {
  if (rows.size() < 2) return;
  body_ += "<table>\n";
  for (const std::vector<std::string>& row : rows) {
    body_ += "<tr>";
    for (const std::string& cell : row)
      body_ += fmt::format("<{0}>{1}</{0}>", &row == &rows.front() ? "th" : "td", escape_html(cell));
    body_ += "</tr>\n";
  }
  body_ += "</table>\n";
}

void Page::add_chart(Json chart) {
  body_ += fmt::format("<figure id=\"{}\"><figcaption>{}</figcaption></figure>\n",
                       escape_html(chart["id"].get<std::string>()), escape_html(chart["title"].get<std::string>()));
  charts_.push_back(std::move(chart));
}

std::string Page::html(double seconds) const {
  std::string text = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
      "content=\"width=device-width\">\n"
      "<title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{}",
      escape_html(title_), embedded_files().at("tb/report/page/page.css"), body_);
  if (!charts_.empty()) {
    text += fmt::format("{}{{\"seconds\":{},\"charts\":", data_start, seconds);
    append_compact(charts_, text);
    text += fmt::format("}}</script>\n<script>\n{}</script>\n", embedded_files().at("tb/report/page/page.js"));
  }
  return text + "</body>\n</html>\n";
}

Json Page::charts_in(std::string_view html) {
  const std::size_t start = html.find(data_start);
  if (start == std::string_view::npos) return Json::array();
  html.remove_prefix(start + data_start.size());
  return Json::parse(html.substr(0, html.find("</script>")))["charts"];
}

}  // namespace attensim
