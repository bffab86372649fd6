#ifndef CREG_INTERNAL_SEARCH_FORM_H_
#define CREG_INTERNAL_SEARCH_FORM_H_

#include "creg/internal/index_data.h"

namespace creg {

// Lays an index out for searching alone. Afterwards it can be neither changed nor saved.
void MakeSearchForm(IndexData& data);

}  // namespace creg

#endif  // CREG_INTERNAL_SEARCH_FORM_H_
