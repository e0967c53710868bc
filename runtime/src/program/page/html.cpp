#include "program/page/html.hpp"

#include <fmt/format.h>

#include "ebb/version.hpp"

namespace ebb::detail {
namespace {

// The series have Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::string_view style_sheet = R"(
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #59636e; --rule: #d9dee4; }
@media (prefers-color-scheme: dark) { :root { --paper: #14181d; --ink: #e4e9ee; --faint: #9aa5b1; --rule: #333b45; } }
body { font: 15px/1.5 system-ui, sans-serif; background: var(--paper); color: var(--ink); max-width: 76rem;
  margin: 0 auto; padding: 1rem 1.5rem 3rem; overflow-wrap: anywhere; }
h1 { margin-bottom: 0; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid var(--rule); }
p, footer, summary { color: var(--faint); }
footer { margin-top: 3rem; }
pre { border-left: 4px solid #d55e00; padding: .6rem 1rem; white-space: pre-wrap; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .25rem 1.6rem .25rem 0; text-align: right; border-bottom: 1px solid var(--rule); }
.label { text-align: left; }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)); gap: 1.5rem 2rem; }
figure { margin: 0; }
figcaption { font-weight: 600; }
figure ul { list-style: none; display: flex; flex-wrap: wrap; gap: 0 1.2rem; margin: 0; padding: 0; font-size: 13px; }
figure li::before { content: ""; display: inline-block; width: .8em; height: .8em; margin-right: .4em; background: var(--c); }
svg { width: 100%; height: auto; }
svg text { fill: var(--faint); font-size: 12px; }
.grid { stroke: var(--rule); }
.line { stroke: var(--c); stroke-width: 1.6; stroke-linejoin: round; fill: none; }
.band { fill: var(--c); opacity: .18; }
.solid { fill: var(--c); }
.s0 { --c: #2b86c5; } .s1 { --c: #d55e00; } .s2 { --c: #009e73; } .s3 { --c: #cc79a7; }
.s4 { --c: #e69f00; } .s5 { --c: #56b4e9; } .s6 { --c: #b8ac1e; } .s7 { --c: var(--ink); }
)";

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : text) {
    switch (c) {
      case '&': html += "&amp;"; break;
      case '<': html += "&lt;"; break;
      case '>': html += "&gt;"; break;
      case '"': html += "&quot;"; break;
      default: html += static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' ? "&#xfffd;" : std::string(1, c);
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, escaped(text));
}

std::string notice(std::string_view text) { return element("pre", text); }

std::string gallery(std::string_view html) { return fmt::format("<div class=\"gallery\">\n{}</div>\n", html); }

std::string html_table(const TextTable& table, std::size_t labels) {
  std::string html = "<div class=\"scroll\"><table>\n";
  for (const auto& row : table) {
    html += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      html += fmt::format("<{0}{1}>{2}</{0}>", &row == table.data() ? "th" : "td", i < labels ? " class=\"label\"" : "",
                          escaped(row[i]));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string document(std::string_view title, std::string_view html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}<footer>Made by Ebb {3}</footer>
</body>
</html>
)",
                     escaped(title), style_sheet, html, version);
}

}  // namespace ebb::detail
