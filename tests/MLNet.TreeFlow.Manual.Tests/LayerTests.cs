using System.Text.RegularExpressions;
using Mono.Cecil;

namespace MLNet.TreeFlow.Manual.Tests;

/// <summary>Core is one namespace, so only this test keeps its folders in the order that the architecture page gives.</summary>
public partial class LayerTests
{
    private static readonly string Core = Path.Combine(Page.Repository, "src", "Core");

    [Fact]
    public void Each_folder_uses_only_those_above_it()
    {
        Dictionary<string, int> rowOfFolder = RowsOfFolders();
        Dictionary<string, string> folderOfType = FoldersOfTypes(rowOfFolder.Keys);
        using var module = ModuleDefinition.ReadModule(typeof(TreeFlowModel).Assembly.Location);

        string[] faults =
        [
            .. from type in module.Types
               let folder = folderOfType.GetValueOrDefault(NameOf(type))
               where folder is not null
               from used in Uses(type).SelectMany(Parts).Where(used => used.Scope == module).Select(NameOf).Distinct()
               let other = folderOfType.GetValueOrDefault(used, folder)
               where other != folder && rowOfFolder[other] >= rowOfFolder[folder]
               select $"{folder}/{type.Name} uses {other}/{used}",
        ];

        Assert.Equal(Directory.GetDirectories(Core).Select(Path.GetFileName).Except(["bin", "obj"]).Order(), rowOfFolder.Keys.Order());
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    private static Dictionary<string, int> RowsOfFolders()
    {
        IEnumerable<string> section = File.ReadLines(Path.Combine(Page.Repository, "docs", "architecture.md"))
            .SkipWhile(line => line != "## Core's folders").Skip(1).TakeWhile(line => !line.StartsWith('#'));
        IEnumerable<string> firstCells = section.Where(line => line.StartsWith("| `", StringComparison.Ordinal)).Select(line => line.Split('|')[1]);
        return firstCells.SelectMany((cell, row) => cell.Split(',').Select(name => (name.Trim(' ', '`'), row))).ToDictionary();
    }

    private static Dictionary<string, string> FoldersOfTypes(IEnumerable<string> folders) =>
        (from folder in folders
         from file in Directory.GetFiles(Path.Combine(Core, folder), "*.cs", SearchOption.AllDirectories)
         from match in Declaration().Matches(File.ReadAllText(file))
         select (match.Groups[1].Value, folder)).Distinct().ToDictionary();

    /// <summary>The name of the outermost type, without its count of type parameters.</summary>
    private static string NameOf(TypeReference type) => type.IsNested ? NameOf(type.DeclaringType) : type.Name.Split('`')[0];

    private static IEnumerable<TypeReference> Uses(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(each => each.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(method => method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions)
            .Select(step => step.Operand as TypeReference ?? (step.Operand as MemberReference)?.DeclaringType),
        .. type.NestedTypes.SelectMany(Uses),
    ];

    private static IEnumerable<TypeReference> Parts(TypeReference type) => type switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => generic.GenericArguments.Append(generic.ElementType).SelectMany(Parts),
        TypeSpecification composed => Parts(composed.ElementType),
        _ => [type],
    };

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )*?(?:class|struct|enum|interface|record) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
