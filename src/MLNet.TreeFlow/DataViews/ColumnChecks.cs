using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>Checks the type of a training column, before any row is read.</summary>
internal static class ColumnChecks
{
    /// <summary>The column of this name, or an error that lists those there are.</summary>
    public static SchemaShape.Column Named(this SchemaShape schema, string name)
    {
        SchemaShape.Column column = schema.FirstOrDefault(each => each.Name == name);
        return column.Name is null ? throw SchemaErrors.Missing(name, schema.Select(each => each.Name)) : column;
    }

    /// <summary>Throws unless a column holds one plain number in each row.</summary>
    public static void RequireNumber(SchemaShape schema, string role, string name) =>
        RequireScalar(schema, role, name, type => type is NumberDataViewType, "Use a column with one number in each row.");

    /// <summary>Throws unless a column holds one value of an allowed type in each row, and is no key. Returns that type.</summary>
    public static DataViewType RequireScalar(SchemaShape schema, string role, string name, Func<DataViewType, bool> isAllowed, string mend)
    {
        SchemaShape.Column column = schema.Named(name);
        if (column is not { Kind: VectorKind.Scalar, IsKey: false } || !isAllowed(column.ItemType))
            throw Unsuitable(role, column, mend);
        return column.ItemType;
    }

    /// <summary>The complaint about a column whose type does not suit its role, such as "Label".</summary>
    public static ArgumentException Unsuitable(string role, SchemaShape.Column column, string mend) =>
        new($"{role} column '{column.Name}' is {Describe(column)}. {mend}");

    public static string Describe(SchemaShape.Column column) =>
        (column.Kind == VectorKind.Scalar ? "" : "a vector of ") + (column.IsKey ? "Key" : column.ItemType.ToString());
}
