using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace MLNet.TreeFlow.Tests;

public class InternalsTests
{
    /// <summary>Resolves every reference in the built library against the real ML.NET, so it also fails when an internal has gone.</summary>
    [Fact]
    public void The_library_uses_these_internals_of_MLNet_and_no_others()
    {
        string[] expected =
        [
            "IInternalCatalog",
            "IInternalCatalog.get_Environment",
            "ISingleFeaturePredictionTransformer",
            "LoadableClassAttribute",
            "LoadableClassAttribute..ctor",
            "VersionInfo",
            "VersionInfo..ctor",
            "ModelLoadContext",
            "ModelLoadContext.CheckAtModel",
            "ModelLoadContext.Reader",
            "ModelSaveContext.SetVersionInfo",
            "ModelSaveContext.Writer",
            "SchemaShape.Create",
            "Column..ctor",
            "Contracts",
            "Contracts.CheckAlive",
            "SignatureLoadModel",
            "IDataTransform",
            "ICanSaveOnnx",
            "ISaveAsOnnx",
            "ITransformCanSaveOnnx",
            "OnnxContext",
            "OnnxContext.AddInitializer",
            "OnnxContext.AddIntermediateVariable",
            "OnnxContext.ContainsColumn",
            "OnnxContext.CreateNode",
            "OnnxContext.GetNodeName",
            "OnnxContext.GetVariableName",
            "OnnxNode",
            "OnnxNode.AddAttribute",
        ];

        Module module = typeof(TreeFlowTransformer).Module;
        using var file = new PEReader(File.OpenRead(module.FullyQualifiedName));
        MetadataReader metadata = file.GetMetadataReader();
        IEnumerable<Type> types = metadata.TypeReferences.Select(handle => module.ResolveType(MetadataTokens.GetToken(handle)))
            .Concat(module.Assembly.CustomAttributes.SelectMany(attribute => attribute.ConstructorArguments).Select(argument => argument.Value).OfType<Type>());
        IEnumerable<MemberInfo> members = metadata.MemberReferences
            .Where(handle => metadata.GetMemberReference(handle).Parent.Kind == HandleKind.TypeReference)
            .Select(handle => module.ResolveMember(MetadataTokens.GetToken(handle)));

        IEnumerable<string> used = types.Where(type => IsMLNet(type) && !type.IsVisible).Select(type => type.Name)
            .Concat(members.Where(member => IsMLNet(member.DeclaringType) && !IsVisible(member)).Select(member => $"{member.DeclaringType.Name}.{member.Name}"));
        Assert.Equal(expected.Order(), used.Distinct().Order());
    }

    private static bool IsMLNet(Type type) => type.Assembly.GetName().Name.StartsWith("Microsoft.ML", StringComparison.Ordinal);

    private static bool IsVisible(MemberInfo member) =>
        member.DeclaringType.IsVisible && member is MethodBase { IsPublic: true } or MethodBase { IsFamily: true } or FieldInfo { IsPublic: true };
}
