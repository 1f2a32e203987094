// The members of Unity 2021.3's runtime API that the package uses, declared so that it can be compiled without Unity:
// Unity's own assemblies are in no registry that we can count on. The few that the tests drive have a body.
using System;
using System.Collections;

#pragma warning disable 67 // events that nothing here raises

namespace UnityEngine
{
    public enum HideFlags { HideInHierarchy = 1 }
    public enum RuntimeInitializeLoadType { BeforeSceneLoad = 1, AfterAssembliesLoaded = 2, SubsystemRegistration = 4 }
    public enum RuntimePlatform { OSXEditor = 0, OSXPlayer = 1, WindowsPlayer = 2, WindowsEditor = 7, Android = 11, LinuxPlayer = 13, LinuxEditor = 16 }

    public class Object
    {
        public HideFlags hideFlags { get; set; }
        public static void Destroy(Object obj) => throw null;
        public static void DontDestroyOnLoad(Object target) => throw null;
    }

    public sealed class GameObject : Object
    {
        public GameObject(string name) => throw null;
        public T AddComponent<T>() where T : Component => throw null;
    }

    public class Component : Object { }
    public class Behaviour : Component { }
    public class MonoBehaviour : Behaviour { public void InvokeRepeating(string methodName, float time, float repeatRate) => throw null; public Coroutine StartCoroutine(IEnumerator routine) => throw null; }
    public class ScriptableObject : Object { public static T CreateInstance<T>() where T : ScriptableObject => throw null; }
    public class YieldInstruction { }
    public class AsyncOperation : YieldInstruction { public event Action<AsyncOperation> completed; }
    public sealed class Coroutine : YieldInstruction { }

    public abstract class CustomYieldInstruction : IEnumerator
    {
        public abstract bool keepWaiting { get; }
        public object Current => throw null;
        public bool MoveNext() => throw null;
        public virtual void Reset() => throw null;
    }

    public sealed class AddComponentMenu : Attribute { public AddComponentMenu(string menuName) => throw null; }
    public class TooltipAttribute : Attribute { public TooltipAttribute(string tooltip) => throw null; }
    public class RuntimeInitializeOnLoadMethodAttribute : Attribute { public RuntimeInitializeOnLoadMethodAttribute(RuntimeInitializeLoadType loadType) => throw null; }

    public class Application
    {
        public static event Action quitting;
        public static string dataPath => "Game_Data";
        public static bool isEditor => platform == RuntimePlatform.LinuxEditor;
        public static RuntimePlatform platform { get; set; }
        public static void Quit() => quitting();
    }

    public sealed class SystemInfo
    {
        public static string deviceModel => throw null;
        public static string deviceUniqueIdentifier => throw null;
    }

    namespace Scripting { public class AlwaysLinkAssemblyAttribute : Attribute { } }

    public class Debug
    {
        public static void Log(object message) => throw null;
        public static void LogException(Exception exception) => throw null;
        public static void LogWarning(object message) => Warnings.Add($"{message}");
        public static bool isDebugBuild { get; set; }
        public static readonly System.Collections.Generic.List<string> Warnings = new System.Collections.Generic.List<string>();
    }

    public sealed class GUILayoutOption { }
    public sealed class GUIStyle { }

    public class GUILayout
    {
        public static bool Button(string text, params GUILayoutOption[] options) => throw null;
        public static void Label(string text, params GUILayoutOption[] options) => throw null;
    }

    public sealed class Resources
    {
        public static Object Asset;
        public static T Load<T>(string path) where T : Object => (T)Asset;
    }

    public class Time { public static float timeScale { get; set; } }
}

namespace UnityEngine.Events
{
    public delegate void UnityAction<T0>(T0 arg0);

    public class UnityEvent { public void Invoke() => throw null; }

    public class UnityEvent<T0>
    {
        public void AddListener(UnityAction<T0> call) => throw null;
        public void Invoke(T0 arg0) => throw null;
    }
}

namespace UnityEngine.Networking
{
    public class DownloadHandler { public string text => throw null; }
    public sealed class DownloadHandlerBuffer : DownloadHandler { }
    public class UploadHandler { }
    public sealed class UploadHandlerRaw : UploadHandler { public UploadHandlerRaw(byte[] data) => throw null; }
    public class UnityWebRequestAsyncOperation : AsyncOperation { }

    public class UnityWebRequest : IDisposable
    {
        public UnityWebRequest(string url, string method) => throw null;
        public DownloadHandler downloadHandler { get; set; }
        public UploadHandler uploadHandler { get; set; }
        public string error => throw null;
        public int redirectLimit { get; set; }
        public long responseCode => throw null;
        public void Dispose() => throw null;
        public UnityWebRequestAsyncOperation SendWebRequest() => throw null;
        public void SetRequestHeader(string name, string value) => throw null;
    }
}

// The Unity Test Framework.
namespace UnityEngine.TestTools
{
    public class UnityTestAttribute : Attribute { }
}
