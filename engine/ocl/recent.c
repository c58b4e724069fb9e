// The copying of short collections into and out of the table of recent answers.
#include "ocl/recent.h"

#include "ocl/remember.h"

Value recent_copy_items(const RecentTable *table, const Recent *recent, Arena *arena) {
    Collection *copy = collection_new(arena, recent->answer.collection->kind, recent->count);
    for (uint64_t position = recent->first; copy->count < copy->capacity; position++)
        copy->items[copy->count++] = table->items[position % RECENT_ITEMS];
    return value_collection(copy);
}

bool recent_note_items(RecentTable *table, Recent *recent, const Collection *collection) {
    if (collection->count >= LONG_COLLECTION)
        return false;
    FOR_EACH (item, *collection)
        if (!value_is_lasting(*item))
            return false;
    recent->answer = value_collection(&empty_collections[collection->kind]);
    recent->first = table->item_count;
    recent->count = collection->count;
    FOR_EACH (item, *collection)
        table->items[table->item_count++ % RECENT_ITEMS] = *item;
    return true;
}
