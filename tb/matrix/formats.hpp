#pragma once

#include <attensim/control/linear_system.hpp>

#include <string_view>
#include <vector>

// Matrices as other programs write them. Each reader throws ValueError, and returns only finite numbers.
namespace attensim {

/// Throws unless a matrix of this size is one that attensim could use.
void check_matrix_size(std::uint64_t rows, std::uint64_t columns);
Matrix matrix_from_rows(const std::vector<std::vector<double>>& rows);

/// Such as "[0 1; -2 -3]".
Matrix parse_matlab_text(std::string_view text);

enum class DecimalMark { unknown, point, comma };

/// Every valid reading: "1,5" is two numbers or one, and only the size expected or the user can tell which.
std::vector<Matrix> parse_csv_matrix(std::string_view text, DecimalMark mark);

/// Whether there are commas in quotes, and each stands as in "1,500".
bool commas_may_group_thousands(std::string_view text);

Matrix parse_npy(std::string_view bytes);

Matrix parse_matrix_market(std::string_view text);

}  // namespace attensim
