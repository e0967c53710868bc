// `--input`: tables as people save them.
#include "tools/workspace.hpp"

namespace ebb::test {
namespace {

constexpr const char* clean_rows = "1 1234.5 Café true road\n2000 -0.25 a, \"b\"; c false rail\n";

class Input : public Workspace {
 protected:
  Input() {
    write("atlas.ebb", R"(model atlas;
enum Kind { road, rail }
/// Who meets whom.
input links {
  link_id: u64,
  /// In kilometres.
  length: f64, name: string, open: bool, kind: Kind }
output copy { link_id: u64, length: f64, name: string, open: bool, kind: Kind }
entity Reader {
  init {
    for l in links {
      print("{} {} {} {} {}", l.link_id, l.length, l.name, l.open, l.kind);
      emit copy { link_id: l.link_id, length: l.length, name: l.name, open: l.open, kind: l.kind };
    }
  }
}
)");
    succeed("CXXFLAGS=$O0 ebb build atlas.ebb");
  }

  std::string rows_of(const std::string& csv) const {
    write("t.csv", csv);
    return succeed("./atlas --input links=t.csv");
  }
  void expect_refusal(const std::string& csv, const std::string& message) const {
    write("t.csv", csv);
    expect_failure("./atlas --input links=t.csv", 2, message);
  }
  static std::string with_header(char separator, const std::string& rows) {
    std::string header = "link_id,length,name,open,kind\n";
    std::ranges::replace(header, ',', separator);
    return header + rows;
  }
};

TEST_F(Input, ReadsEveryUsualFormAlike) {
  const std::string clean = with_header(',', "1,1234.5,Café,true,road\n2000,-0.25,\"a, \"\"b\"\"; c\",false,rail\n");
  EXPECT_EQ(rows_of(clean), clean_rows);
  for (const char* change :
       {"iconv -t UTF-16", "iconv -t UTF-16BE", "iconv -t UTF-32", "iconv -t WINDOWS-1252", "sed 's/$/\\r/'",
        "tr '\\n' '\\r'", R"(sed '1s/^/\xef\xbb\xbf/')", "head -c -1", "sed G", "sed 's/$/,,/; $a,,,,'"})
    EXPECT_EQ(succeed(std::string(change) + " <t.csv | ./atlas --input links=/dev/stdin"), clean_rows) << change;
  EXPECT_EQ(rows_of("sep=;\n\"A title, unclosed\n\nKind;Note;NAME;Length;Link ID;Open\n"
                    "Road;x;Café;1.234,5;1;TRUE\nRAIL;;\"a, \"\"b\"\"; c\";−0,25;2.000;0\n"),
            clean_rows);
  EXPECT_EQ(rows_of(with_header('\t', " 1.0 \t1 234.5\t Café \tyes\troad\n") +
                    with_header('\t', "=\"2000\"\t-2.5E-1\ta, \"b\"; c\tNo\trail\n")),
            clean_rows);
  EXPECT_EQ(rows_of(with_header(',', "")), "");
}

TEST_F(Input, HasOneDigestInAnyForm) {
  const auto digest_of = [&](const std::string& csv) {
    write("t.csv", csv);
    return succeed("./atlas --input links=t.csv 2>&1 | grep digest");
  };
  const std::string clean = digest_of(with_header(',', "1,0.5,é,true,road\n"));
  EXPECT_EQ(digest_of("Title\r\nKIND;open;name;length;link_id\r\n\r\nroad;1;\"\xE9\";0,5;1\r\n"), clean);
  EXPECT_NE(digest_of(with_header(',', "1,0.25,é,true,road\n")), clean);
}

TEST_F(Input, SettlesAMarkByTheOtherNumbersOrRefusesIt) {
  EXPECT_EQ(rows_of(with_header(',', "\"1,000\",1.125,,1,road")), "1000 1.125  true road\n");
  EXPECT_EQ(rows_of(with_header(';', "1;1,125;;1;road")), "1 1.125  true road\n");
  EXPECT_EQ(rows_of(with_header(';', "1;1.125;;1;road\n2;0.5;;1;road")), "1 1.125  true road\n2 0.5  true road\n");
  EXPECT_EQ(rows_of(with_header(';', "1;1.125;;1;road\n2;0,5;;1;road")), "1 1125  true road\n2 0.5  true road\n");
  expect_refusal(with_header(';', "1;1.125;;1;road"), "t.csv:2: column 2 (length): '1.125' could be 1125 or 1.125");
  expect_refusal(with_header(',', "1,\"1,125\",,1,road"), "'1,125' could be 1125 or 1.125");
  expect_refusal(with_header(',', "1,1.2.3,,1,road"), "not '1.2.3'");
  expect_refusal(with_header(',', "1.23457E+11,1,,1,road"), "a spreadsheet may have rounded");
}

TEST_F(Input, NamesTheLineColumnAndCause) {
  expect_refusal(with_header(',', "1,1,\"two\nlines\",1,sea"), "t.csv:3: column 5 (kind): expected one of road, rail");
  expect_refusal(with_header(',', "-1,1,a,1,road"), "t.csv:2: column 1 (link_id): expected a whole number from 0");
  expect_refusal(with_header(',', "1,,a,1,road"), "column 2 (length): it is empty");
  expect_refusal(with_header(',', "1,1,5,a,1,road"), "t.csv:2: column 6: the header has only 5");
  expect_refusal(with_header(',', "1,1,a"), "column 4 (open): the row ends before it");
  expect_refusal(with_header(',', "1,1,\"a,1,road\n2,1,b,1,road\n"), "t.csv:2: column 3 (name): the quote that opens");
  expect_refusal(with_header(',', "1,1,\"a\"b,1,road\n"), "text follows the closing quote");
  expect_refusal(with_header(',', "1,1,é,1,road\n1,1,\xE9,1,road\n"), "t.csv:3: this line is not UTF-8");
  expect_refusal("Title\nlink_id,lenght,name,open,kind\n", "t.csv:2: the header has no column 'length'");
  expect_refusal("link_id,length,name,open,kind,name\n", "columns 3 and 6 could both be 'name'");
  expect_refusal("1,1,a,1,road\n", "no header was found");
  expect_refusal("", "'t.csv' is empty");
  expect_refusal("PK\3\4", "export the table as CSV");
}

TEST_F(Input, ReadsBackAnOutputExactly) {
  const std::string rows = rows_of(with_header(',',
                                               "18446744073709551615,5e-324,=1+1,1,road\n1,NaN,'tis,1,road\n"
                                               "1,-inf,\" -a\r\nb\t\",1,road\n1,-0,,1,road\n1,1.125,'',1,road\n"));
  EXPECT_THAT(rows, testing::StartsWith("18446744073709551615 5e-324 =1+1 true road\n"));
  EXPECT_EQ(succeed("./atlas --input links=t.csv --out a >/dev/null && ./atlas --input links=a/copy.csv --out b"),
            rows);
  EXPECT_EQ(read("a/copy.csv"), read("b/copy.csv"));
  EXPECT_THAT(read("a/copy.csv"), testing::HasSubstr(",'=1+1,"));
}

TEST_F(Input, IsAskedForByName) {
  write("copy.csv", with_header(',', ""));
  EXPECT_THAT(succeed("./atlas --help"), testing::HasSubstr("\n      length: In kilometres."));
  EXPECT_THAT(succeed("./atlas --help"),
              testing::HasSubstr("links, with the columns link_id, length, name, open, kind\n      Who"));
  expect_failure("./atlas", 2, "give it with --input links=FILE.csv");
  expect_failure("./atlas -p links=copy.csv", 2, "'links' is an input");
  expect_failure("./atlas --input copy.csv", 2, "--input takes name=file.csv");
  expect_failure("./atlas --input link=copy.csv", 2, "there is no input 'link'");
  expect_failure("./atlas --input links=copy.csv --input links=copy.csv", 2, "given twice");
  expect_failure("./atlas --input links=absent.csv", 2, "cannot read 'absent.csv': No such file");
  expect_failure("./atlas --input links=.", 2, "cannot read '.': Is a directory");
  expect_failure("./atlas --input links=copy.csv --out .", 2, "is an input, so it will not be overwritten");
  succeed("CXXFLAGS=$O0 ebb verify --input links=copy.csv atlas.ebb");
}

}  // namespace
}  // namespace ebb::test
