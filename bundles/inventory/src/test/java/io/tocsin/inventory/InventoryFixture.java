package io.tocsin.inventory;

import io.tocsin.config.ConfigKind;

/** Gives the tests of other packages the keys of an inventory. */
public final class InventoryFixture {
    public static final ConfigKind KIND = InventorySet.KIND;

    private InventoryFixture() {}
}
