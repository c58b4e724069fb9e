// Black-box queries that look inside OCL text with the real parser, for rules whose source models
// hold such text. rules/common/text.qvtr declares them and says what each returns.
#ifndef RELATA_IMPORT_OCL_TEXT_H
#define RELATA_IMPORT_OCL_TEXT_H

#include "import/prose.h"

// Ends with an entry that has no name.
extern const ProseQuery ocl_text_queries[];

#endif
