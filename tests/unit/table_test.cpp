#include <gmock/gmock.h>

#include <algorithm>

#include "random.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "table/linear_table.hpp"
#include "table/readers.hpp"

namespace mdflux::test::table_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;
using testing::ThrowsMessage;
using At = std::array<double, 3>;

TableData read(const std::string& text, const std::string& column = "") {
  return read_text_table(text, {"f.txt", column});
}

double value_of(const Table& table, const At& at) {
  const Table::Patch patch = table.patch(at);
  double sum = 0.0;
  for (unsigned k = 0; k < 8; ++k) {
    double weight = 1.0;
    for (unsigned d = 0; d < 3; ++d) {
      const double upper = (at[d] - patch.lower[d]) * patch.inverse_width[d];
      weight *= (k >> d & 1U) != 0 ? upper : 1.0 - upper;
    }
    sum += weight * patch.corners[k];
  }
  return sum;
}

std::string as_utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii) bytes.append({c, '\0'});
  return bytes;
}

TEST(Table, ARecordIsTheSameHoweverItWasSaved) {
  const std::vector<std::string> files{
      "t,h\n0,1.5\n0.25,-2\n1,30\n",
      "t,h\r\n0,1.5\r\n0.25,-2\r\n1,30",
      "\xEF\xBB\xBFt,h\r0,1.5\r0.25,-2\r1,30\r",
      as_utf16("t\th\r\n0\t1,5\r\n0,25\t-2\r\n1\t30\r\n"),
      "sep=;\nt;h\n0;1,5\n0,25;-2\n1;30\n",
      "t,h\n-,-\n0,1.5\n0.25,-2\n1,30\n",
      "t|h\n0|1.5\n0.25|-2\n1|30\n",
      "\"t\",\"h\"\n\"0\",\"1,5\"\n\"0,25\",\"-2\"\n\"1\",\"30\"\n",
      "t h\n0 1,5\n0,25 -2\n1 30\n",
      "t, h\n0, 1.5\n0.25, -2\n1, 30\n",
      "  t   h\n 0.0D+00  0.15D+01\n 2.5d-1 -2.\n +1.0E0  0.3+002\n",
      "Gauge 7, May 2011\n\nt (s)  h (m)\n\n0 1.5\n\n0.25 -2\n1 30\n\n\n",
      "2011 survey,,\n,,\nt,h,\n(s),(m),\n0,1.5,\n,,\n0.25,-2,\n1,30,\n",
      "# made by hand\n# t h\n0 1.5 # start\n% pause\n0.25 -2\n1 30\n",
      "time(s)     h (m above the bed)\n0\t1.5\n0.25\t-2\n1\t30\n",
      "t\t\th\n0\t\t1.5\n0.25\t-2\n1\t\t30\n",
      ",t,h\n0,0,1.5\n1,0.25,-2\n2,1,30\n",
      ",t,h\n,0,1.5\n,0.25,-2\n,1,30\n",
      "\"t\" \"h\"\n\"3\" 0 1.5\n\"7\" 0.25 -2\n\"4\" 1 30\n",
      "\"t\",\"h\"\n\"1\",0,1.5\n\"2\",0.25,-2\n\"3\",1,30\n",
      "t,h\n1,30\n0.25,-2\n0,1.5\n",
      "t,H [\xB0]\n0.25,-2\xA0\n0,1.5\n1,30\n",
      "t,h\n0,1.5\n0.25,\u22122\n1,30\n",
  };
  for (const std::string& file : files) {
    for (const char* column : {"", "h", "2"}) {
      SCOPED_TRACE(concat(file, ":", column));
      const TableData data = read(file, column);
      ASSERT_EQ(data.axes.size(), 1U);
      EXPECT_THAT(data.axes[0].points, ElementsAre(0, 0.25, 1));
      EXPECT_THAT(data.values, ElementsAre(1.5, -2, 30));
    }
  }
}

TEST(Table, AColumnIsChosenByNameAndTheOthersMayHoldAnything) {
  const std::string file = "t,note,H\xF6he (m),b\n0,calm sea,1,\n1,\"rough, wet\",NaN,6\n2,,3,7\n";
  EXPECT_THAT(read(file, "H\u00F6he").values, ElementsAre(1, IsNan(), 3));
  EXPECT_THAT(read(file, "b").values, ElementsAre(IsNan(), 6, 7));
  EXPECT_THAT(read("t(s)     water level(m)  b\n0\t1\t2\n1\t3\t4\n", "water level").values, ElementsAre(1, 3));
  EXPECT_THAT(read("t,a\n0,\n1,2\n2,3\n", "a").values, ElementsAre(IsNan(), 2, 3));
}

TEST(Table, AnEsriGridIsTheSameHoweverItWasSaved) {
  const std::vector<std::string> files{
      "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 0.5\nNODATA_value -1\n1 2 -1\n4 5.5 6\n",
      concat("Bay\r\n\r\nNROWS\t2\r\nNCOLS\t3\r\nXLLCENTER 10,25\r\nYLLCENTER 20,25\r\nCELLSIZE 0,5\r\n",
             "1 2 -9999 4\r\n5,5 6"),
      concat("ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 0.5\nNODATA_value -9999.8999999999996362\n",
             "1 2 -9999.900390625\n4 5.5 6\n"),
      concat("3 ncols\n2 nrows\n10 xllcorner\n20 yllcorner\n0.5 0.5 cellsize\n-99999 nodata_value\n",
             "1\n2\n-99999\n4\n5.5\n6\n"),
      "ncols;3;\nnrows;2;\nxllcorner;10;\nyllcorner;20;\ndx;0,5;\ndy;5D-1;\n;;\n1;2;\n4;5,5;6\n",
      as_utf16("ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize .5\nnodata_value -3.4028234663852886e+38\n"
               " 1 2 -3.402823e+38\n 4 5.5 6\n"),
  };
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const TableData data = read(file);
    EXPECT_THAT(data.axes[0].points, ElementsAre(10.25, 10.75, 11.25));
    EXPECT_THAT((std::array{data.axes[0].upper, data.axes[1].lower, data.axes[1].upper}),
                ElementsAre(11.5, 20, 21));
    EXPECT_THAT(data.values, ElementsAre(4, 5.5, 6, 1, 2, IsNan()));
  }
}

TEST(Table, GeoClawsLowerCornerIsAPointOfTheGrid) {
  for (const char* header : {"3 ncols\n2 nrows\n1.0e+01 xlower\n20 ylower\n0.5 cellsize\n-9999 nodata_value\n",
                             "3 = ncols\n2 = nrows\n10 = xll\n20 = yll\n0.5 cellsize (m)\n-9999 nodata value\n",
                             "mx 3\nmy 2\nxlower 10\nylower 20\ncellsize 0.5\nnodataval -9999\n"}) {
    const TableData data = read(concat(header, "1 2 -9999\n4 5 6\n"));
    EXPECT_THAT(data.axes[0].points, ElementsAre(10, 10.5, 11));
    EXPECT_THAT((std::array{data.axes[1].lower, data.axes[1].upper}), ElementsAre(20, 20.5));
    EXPECT_THAT(data.values, ElementsAre(4, 5, 6, 1, 2, IsNan()));
  }
}

TEST(Table, RowNumbersAreNoCoordinate) {
  for (const char* file : {"t h\n1 0 5\n2 0.5 6\n", "t\th\n1\t0\t5\n2\t0.5\t6\n", "\"1\" 0 5\n\"2\" 0.5 6\n"})
    EXPECT_THAT(read(file).axes[0].points, ElementsAre(0, 0.5)) << file;
  // A title may have as many words as such a header.
  EXPECT_THAT(read("Tide gauge\n10 0 5\n20 0.5 6\n", "3").doubts, IsEmpty());
  const TableData either = read("Tide gauge\n1 0 5\n2 0.5 6\n", "3");
  EXPECT_THAT(either.axes[0].points, ElementsAre(1, 2));
  EXPECT_THAT(either.doubts, ElementsAre(HasSubstr("numbers the rows")));
  EXPECT_THAT([] { read("Tide gauge\n1 0 5\n2 0.5 6\n"); }, ThrowsMessage<Error>(HasSubstr("several columns")));
  EXPECT_EQ(read("x survey\n0 0 1\n1 0 2\n1 1 3\n0 1 4\n").axes.size(), 2U);
}

TEST(Table, RowNumbersThatMayBeACoordinateAreDoubted) {
  const std::string from_r = "x\th\n7\t0\t5\n2\t0.5\t6\n";
  for (const char* column : {"", "h"}) {
    EXPECT_THAT(read(from_r, column).axes[0].points, ElementsAre(0, 0.5));
    EXPECT_THAT(read(from_r, column).doubts, ElementsAre(HasSubstr("its coordinate is \"x\"")));
  }
  EXPECT_THAT(read(from_r, "3").doubts, ElementsAre(HasSubstr("numbers the rows")));
  for (const char* file :
       {"Unnamed: 0,x,h\n0,0,5\n4,0.5,6\n", ",Unnamed: 0.1,Unnamed: 0,x,h\n0,0,0,0,5\n1,1,4,0.5,6\n"}) {
    EXPECT_THAT(read(file, "h").axes[0].points, ElementsAre(0, 0.5)) << file;
    EXPECT_THAT(read(file, "h").doubts, IsEmpty()) << file;
    EXPECT_THAT(read(file, "3").doubts, ElementsAre(HasSubstr("numbers the rows"))) << file;
  }
  const TableData either = read("Unnamed: 0,a,h\n0,1,5\n2,3,6\n", "h");
  EXPECT_THAT(either.axes[0].points, ElementsAre(0, 2));
  EXPECT_THAT(either.doubts, ElementsAre(HasSubstr("numbers the rows")));
  for (const char* file : {"Unnamed: 0,h\n0,5\n2,6\n", "Unnamed: 0,a,h\n0.0,1,5\n2.0,3,6\n"}) {
    EXPECT_THAT(read(file, "h").axes[0].points, ElementsAre(0, 2)) << file;
    EXPECT_THAT(read(file, "h").doubts, IsEmpty()) << file;
  }
}

TableData grid_at(const std::vector<double>& places, bool along_y = false) {
  std::string text;
  for (const double place : places) {
    for (const double other : {0.0, 1.0})
      text += concat(along_y ? other : place, " ", along_y ? place : other, " ", place, "\n");
  }
  return read(text);
}

TEST(Table, ALineThatAnEvenGridSkipsIsMissing) {
  for (const bool along_y : {false, true}) {
    const LinearTable table(grid_at({0, 0.1, 0.2, 0.5, 0.6, 0.7}, along_y), "f");
    const auto at = [&](double place) { return value_of(table, along_y ? At{0.5, place} : At{place, 0.5}); };
    for (const double place : {0.15, 0.2, 0.5, 0.65}) EXPECT_NEAR(at(place), place, 1e-15);
    for (const double place : {0.25, 0.45})
      EXPECT_THAT([&] { at(place); }, ThrowsMessage<Error>(HasSubstr("missing value")));
  }
  for (const std::vector<double>& either :
       {std::vector<double>{0, 1, 2, 38, 39, 40}, {0, 2, 3, 4, 5, 6}, {0, 1, 2, 4, 6, 7}, {0, 1, 3, 4}})
    EXPECT_THAT(grid_at(either).doubts, ElementsAre(HasSubstr("interpolated across")));
  for (const std::vector<double>& uneven :
       {std::vector<double>{0, 1, 2, 4, 8}, {0, 1, 2, 3, 5, 7}, {0, 1, 2, 3.5, 4.5}}) {
    EXPECT_THAT(grid_at(uneven).doubts, IsEmpty());
    EXPECT_EQ(grid_at(uneven).axes[0].points, uneven);
  }
}

TEST(Table, RoundingInPrintHidesNoGap) {
  for (const auto& [origin, spacing, scale] :
       {std::array{10.0, 1.0 / 240, 1e4}, {10.0, 1.0 / 3600, 1e4}, {5000.3, 2.286, 10.0}, {0.0, 0.9144, 100.0}}) {
    for (const int left_out : {0, 1, 10}) {
      SCOPED_TRACE(concat(spacing, " without ", left_out));
      std::string text;
      for (int i = 0; i < 40; i += i == 14 ? left_out + 1 : 1) {
        const std::string x = exact_text(std::round((origin + i * spacing) * scale) / scale);
        text += concat(x, " 0 1\n", x, " 1 1\n");
      }
      const TableData data = read(text);
      EXPECT_EQ(std::ranges::count_if(data.values, [](double value) { return std::isnan(value); }),
                left_out > 0 ? 2 : 0);
      EXPECT_THAT(data.doubts, IsEmpty());
    }
  }
}

TEST(Table, ALongIsolatedIntervalIsDoubted) {
  EXPECT_THAT(grid_at({0, 1, 2.3, 3.1, 9.5, 10.7, 12}).doubts, ElementsAre(HasSubstr("= 3.1 and 9.5")));
  for (const std::vector<double>& meant : {std::vector<double>{0, 1.5, 9, 10},
                                           {0, 5, 5.01, 8, 8.01, 15},
                                           {0, 1, 3, 7, 15, 19, 21, 22},
                                           {0, 5, 10, 14, 19, 30, 35}}) {
    EXPECT_THAT(grid_at(meant).doubts, IsEmpty());
    EXPECT_EQ(grid_at(meant).axes[0].points, meant);
  }
}

TEST(Table, AMarkThatIsNotDeclaredIsDoubted) {
  const auto doubts = [](std::vector<double> values) {
    TableData data{{}, std::move(values)};
    warn_of_fill_values(data);
    return data.doubts;
  };
  for (const double mark : {-9999.0, -9999.900390625, -999.0, -99.9, -32767.0, -32768.0, 32767.0, 65535.0, 9999.0,
                            1e20, 9.96921e36, 3.4e38, -3.4028235e38, 1.70141e38, -1.7976931348623157e308}) {
    EXPECT_THAT(doubts({1.0, mark, 30.0, missing_value}), ElementsAre(HasSubstr(concat("holds ", mark))));
  }
  for (const double mark : {-999.25, -8888.0, -3276.7, 1e10, 1e15, -1e10})
    EXPECT_THAT(doubts({1.0, mark, mark, 2.0}), ElementsAre(HasSubstr(concat("holds ", mark))));
  for (const std::vector<double>& flat : {std::vector<double>{0, 0, 1000, 1001},
                                          {0, 0.01, 1e4, 1e4},
                                          {-4000, -4000, -20, 10},
                                          {-4123, -4123, -200, 10},
                                          {1, 1, 1e12}})
    EXPECT_THAT(doubts(flat), IsEmpty()) << flat.back();
  EXPECT_THAT(doubts({1.0, 3.4e38, -3.4e38}), testing::SizeIs(1));
  for (const std::vector<double>& real : {std::vector<double>{-999, -950, 10},
                                          {0, 40, 99},
                                          {0, 99},
                                          {0, 5e19, 1e20},
                                          {1e37, 2e37, 3e38, 2e39},
                                          {1e20, 1e20}})
    EXPECT_THAT(doubts(real), IsEmpty()) << real.back();
}

TEST(Table, ADoubtfulFileIsRefusedWithItsLine) {
  const std::string esri = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "is empty"},
      {"t,h\n", "no rows of numbers"},
      {"2020-01-01,4\n2020-01-02,5\n", "no rows of numbers"},
      {"0,1\n", "at least two values"},
      {"t,h\n0,1\n1,2\n1,3\n2,4\n", "line 4: the coordinate t = 1 is repeated from line 3"},
      {"x y z\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n0 1 3\n", "line 6: the coordinate x = 0, y = 1 is repeated from line 4"},
      {"0,1\n1,2.O\n2,3\n", "line 2: \"2.O\" is not a finite number"},
      {"0,1.O\n1,2\n2,3\n", "line 1: \"1.O\" is not a finite number"},
      {"O.5,1\n1,2\n2,3\n", "line 1: \"O.5\" is not a finite number"},
      {"t,h\n#VALUE!,1\n1,2\n2,3\n", "line 2"},
      {"inf,1\n1,2\n2,3\n", "line 1"},
      {"0,1\n1,inf\n", "line 2"},
      {"0 1\n1 #DIV/0!\n", "line 2"},
      {"0,1\n,2\n2,3\n", "line 2: the coordinate column 1 is missing"},
      {"0 1\n1\n2 3\n", "line 2: this row does not have the 2 columns of line 1"},
      {"0,1\n1,2,5\n2,3\n", "line 2: this row does not have"},
      {"0,1\n1,2\nTotal,3\n", "line 3"},
      {"t,a,b\n0,1,2\n1,3,4\n", R"(several columns of values, so name one, as in FILE:COLUMN; they are "a", "b")"},
      {"0\t1,250\n1\t2,500\n", "line 1: \"1,250\" is ambiguous"},
      {"500;1\n1.000;2\n", "line 2: \"1.000\" is ambiguous"},
      {"0.5\t1\n1\t2,5\n", "line 2: \"2,5\" has a comma, but \"0.5\" on line 1 has a point"},
      {"0;1,5\n1;1.234,5\n", "none between thousands"},
      {"0 1 0\n0 2 0\n1 3 0\n1 4 0\n2 5 0\n2 6 0\n3 7 0\n3 8 0\n4 9 0\n4 0 0\n", "do not form a grid"},
      {esri + "1 2 3\n4 5 6\n", "lacks cellsize"},
      {esri + "cellsize 0\n1 2 3\n4 5 6\n", "cellsize of 0"},
      {esri + "cellsize 1\n1 2 3\n4 5\n", "line 7: the file ends after 5 of the 3 x 2"},
      {esri + "cellsize 1\n1 2 3\n4 5 6 7\n", "line 7: there are more than"},
      {esri + "cellsize 1\n1 2\n3 4\n5 6\n", "seem to be swapped"},
      {"ncols 20000\nnrows 20000\n", "400000000 points, and the limit is 100 million"},
  };
  for (const auto& [file, message] : cases) {
    const auto reading = [&text = file] { read(text); };
    EXPECT_THAT(reading, ThrowsMessage<Error>(testing::AllOf(HasSubstr("f.txt"), HasSubstr(message)))) << file;
  }
}

/// A product of one piecewise linear function for each axis, which a table on the same points has exactly.
struct RandomGrid {
  std::vector<std::vector<double>> points;
  std::vector<std::vector<double>> factors;

  RandomGrid(Random& random, int arity) : points(arity), factors(arity) {
    for (int d = 0; d < arity; ++d) {
      const bool is_even = random.chance(0.5);
      for (double x = random.uniform(-9, 9); points[d].size() < 2 || random.chance(0.7);) {
        points[d].push_back(x);
        factors[d].push_back(random.uniform(-1, 1));
        x += is_even ? 0.1 : random.decades(-3, 1);
      }
    }
  }

  double operator()(const At& at) const {
    double product = 1.0;
    for (std::size_t d = 0; d < points.size(); ++d) {
      std::size_t i = 0;
      while (at[d] > points[d][i + 1]) ++i;
      product *=
          std::lerp(factors[d][i], factors[d][i + 1], (at[d] - points[d][i]) / (points[d][i + 1] - points[d][i]));
    }
    return product;
  }

  void add_rows(std::vector<std::string>& rows, At at, std::size_t d, const std::string& start) const {
    if (d == points.size()) return rows.push_back(start + exact_text((*this)(at)));
    for (const double point : points[d]) {
      at[d] = point;
      add_rows(rows, at, d + 1, start + exact_text(point) + " ");
    }
  }
};

TEST(Table, RandomGridsInAnyOrderAreInterpolatedLinearly) {
  Random random(1);
  for (int trial = 0; trial < random_cases(150); ++trial) {
    const int arity = 1 + trial % 3;
    const RandomGrid grid(random, arity);
    std::vector<std::string> rows;
    grid.add_rows(rows, {}, 0, "");
    std::shuffle(rows.begin(), rows.end(), std::mt19937(trial));
    const LinearTable table(read(joined(rows, "\n")), "f");
    ASSERT_EQ(table.arity(), arity);
    for (int sample = 0; sample < 30; ++sample) {
      At at{};
      for (int d = 0; d < arity; ++d) {
        const auto& points = grid.points[d];
        at[d] = random.chance(0.3) ? random.pick(points) : random.uniform(points.front(), points.back());
      }
      ASSERT_NEAR(value_of(table, at), grid(at), 1e-14) << trial;
    }
  }
}

TEST(Table, OnlyRoundingMayLieOutside) {
  const LinearTable table(read("t,h\n0,1\n6.28318,3\n"), "f");
  EXPECT_EQ(value_of(table, {6.283185307}), 3);
  EXPECT_EQ(value_of(table, {-1e-16}), 1);
  EXPECT_THAT([&] { (void)table.patch({6.284}); },
              ThrowsMessage<OutsideTable>("f is needed at t = 6.284, which is outside the table: its t runs from 0 "
                                          "to 6.28318"));
  EXPECT_THROW((void)table.patch({-0.001}), OutsideTable);
  EXPECT_THAT(value_of(table, {missing_value}), IsNan());
  EXPECT_THROW((void)LinearTable(read("5000000,1\n5000001,2\n"), "f").patch({5000001.1}), OutsideTable);
}

TEST(Table, CellsReachTheirEdgesAndAGapMattersOnlyWhereItHasWeight) {
  const LinearTable table(read("ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 -9999\n4 5 6\n"), "f");
  EXPECT_EQ(value_of(table, {0, 0}), 4);
  EXPECT_EQ(value_of(table, {1, 2}), 1.5);
  EXPECT_THROW((void)table.patch({3.01, 0}), OutsideTable);
  EXPECT_EQ(value_of(table, {1.5 + 1e-15, 1}), 3.5);
  EXPECT_EQ(value_of(table, {2, 0.5}), 5.5);
  const auto beside_the_gap = [&] { (void)table.patch({2, 1}); };
  EXPECT_THAT(
      beside_the_gap,
      ThrowsMessage<Error>("f has a missing value at x = 2.5, y = 1.5, which the run needs at x = 2, y = 1"));
  EXPECT_THAT(read("0 0 1\n1 0 2\n2 0 3\n0 1 4\n2 1 6\n").values, ElementsAre(1, 2, 3, 4, IsNan(), 6));
}

TEST(Table, ADamagedFileIsReadOrRefused) {
  const std::vector<std::string> files{"Title\nx,y,\"z\"\n0,0,1.5\n1,0,2\n0,1,3\n1,1,4D0\n", "t\th\n0\t1,5\n1\t2\n",
                                       "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n"};
  const std::string alphabet = "019.,;|\t \n\"'#%(-+eD\xA0";
  std::mt19937 random(2);
  int accepted = 0;
  for (int trial = 0; trial < random_cases(20000); ++trial) {
    std::string text = files[trial % files.size()];
    for (unsigned edits = 1 + random() % 4; edits > 0; --edits) {
      text.replace(random() % text.size(), random() % 3, random() % 3, alphabet[random() % alphabet.size()]);
    }
    try {
      const TableData data = read(text);
      std::size_t points = 1;
      for (const TableAxis& axis : data.axes) {
        ASSERT_GE(axis.points.size(), 2U) << text;
        ASSERT_EQ(std::ranges::adjacent_find(axis.points, std::greater_equal{}), axis.points.end()) << text;
        points *= axis.points.size();
      }
      ASSERT_EQ(data.values.size(), points) << text;
      ++accepted;
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), HasSubstr("f.txt")) << text;
    }
  }
  EXPECT_GT(accepted, 1000);
}

}  // namespace
}  // namespace mdflux::test::table_test
