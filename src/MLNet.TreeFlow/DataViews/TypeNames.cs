namespace MLNet.TreeFlow;

/// <summary>Names ML.NET's objects in error messages.</summary>
internal static class TypeNames
{
    /// <summary>The name of an object's type, without the count that ends a generic one.</summary>
    public static string Of(object value) => value.GetType().Name.Split('`')[0];
}
