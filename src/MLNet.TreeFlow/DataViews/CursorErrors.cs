using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>The complaints about a cursor that is used wrongly.</summary>
internal static class CursorErrors
{
    public static InvalidOperationException NotActive(DataViewSchema.Column column) =>
        new($"Column '{column.Name}' is not active. Ask for it when opening the cursor.");

    public static InvalidOperationException WrongType<T>(DataViewSchema.Column column) =>
        new($"Column '{column.Name}' is {column.Type}, which cannot be read as {typeof(T)}. Read it as {column.Type.RawType}.");

    public static InvalidOperationException NotOnARow() => new("The cursor is not on a row. Read values only after MoveNext has returned true.");
}
