#pragma once

#include <string_view>

/// The files that pages are made of. The build embeds them: see CMakeLists.txt.
namespace chyle::assets {

std::string_view chart_js();
std::string_view three_js();
std::string_view style();
std::string_view run_script();
std::string_view study_script();
std::string_view convergence_script();
std::string_view second_opinion_script();

}  // namespace chyle::assets
