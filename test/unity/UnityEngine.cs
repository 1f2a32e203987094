// The members of Unity 2021.3's runtime API that the package uses, declared so that it can be compiled without Unity.
using System;
using System.Collections;

#pragma warning disable 67, 626, 824 // declarations without bodies

namespace UnityEngine
{
    public enum HideFlags { HideInHierarchy = 1 }
    public enum RuntimeInitializeLoadType { BeforeSceneLoad = 1, AfterAssembliesLoaded = 2, SubsystemRegistration = 4 }
    public enum RuntimePlatform { OSXEditor = 0, OSXPlayer = 1, WindowsPlayer = 2, WindowsEditor = 7, LinuxPlayer = 13, LinuxEditor = 16 }

    public class Object
    {
        public HideFlags hideFlags { get; set; }
        public static extern void Destroy(Object obj);
        public static extern void DontDestroyOnLoad(Object target);
    }

    public sealed class GameObject : Object
    {
        public extern GameObject(string name);
        public extern T AddComponent<T>() where T : Component;
    }

    public class Component : Object { }
    public class Behaviour : Component { }
    public class MonoBehaviour : Behaviour { public extern void InvokeRepeating(string methodName, float time, float repeatRate); public extern Coroutine StartCoroutine(IEnumerator routine); }
    public class ScriptableObject : Object { public static extern T CreateInstance<T>() where T : ScriptableObject; }
    public class YieldInstruction { }
    public class AsyncOperation : YieldInstruction { public event Action<AsyncOperation> completed; }
    public sealed class Coroutine : YieldInstruction { }

    public abstract class CustomYieldInstruction : IEnumerator
    {
        public abstract bool keepWaiting { get; }
        public extern object Current { get; }
        public extern bool MoveNext();
        public virtual extern void Reset();
    }

    public sealed class AddComponentMenu : Attribute { public extern AddComponentMenu(string menuName); }
    public class TooltipAttribute : Attribute { public extern TooltipAttribute(string tooltip); }
    public class RuntimeInitializeOnLoadMethodAttribute : Attribute { public extern RuntimeInitializeOnLoadMethodAttribute(RuntimeInitializeLoadType loadType); }

    public class Application
    {
        public static event Action quitting;
        public static extern string dataPath { get; }
        public static extern bool isEditor { get; }
        public static extern RuntimePlatform platform { get; }
    }

    public sealed class SystemInfo
    {
        public static extern string deviceModel { get; }
        public static extern string deviceUniqueIdentifier { get; }
    }

    namespace Scripting { public class AlwaysLinkAssemblyAttribute : Attribute { } }

    public class Debug
    {
        public static extern void Log(object message);
        public static extern void LogException(Exception exception);
        public static extern void LogWarning(object message);
    }

    public sealed class GUILayoutOption { }
    public sealed class GUIStyle { }

    public class GUILayout
    {
        public static extern bool Button(string text, params GUILayoutOption[] options);
        public static extern void Label(string text, params GUILayoutOption[] options);
    }

    public sealed class Resources { public static extern T Load<T>(string path) where T : Object; }
    public class Time { public static float timeScale { get; set; } }
}

namespace UnityEngine.Events
{
    public delegate void UnityAction<T0>(T0 arg0);

    public class UnityEvent { public extern void Invoke(); }

    public class UnityEvent<T0>
    {
        public extern void AddListener(UnityAction<T0> call);
        public extern void Invoke(T0 arg0);
    }
}

namespace UnityEngine.Networking
{
    public class DownloadHandler { public extern string text { get; } }
    public sealed class DownloadHandlerBuffer : DownloadHandler { }
    public class UploadHandler { }
    public sealed class UploadHandlerRaw : UploadHandler { public extern UploadHandlerRaw(byte[] data); }
    public class UnityWebRequestAsyncOperation : AsyncOperation { }

    public class UnityWebRequest : IDisposable
    {
        public extern UnityWebRequest(string url, string method);
        public DownloadHandler downloadHandler { get; set; }
        public UploadHandler uploadHandler { get; set; }
        public extern string error { get; }
        public int redirectLimit { get; set; }
        public extern long responseCode { get; }
        public extern void Dispose();
        public extern UnityWebRequestAsyncOperation SendWebRequest();
        public extern void SetRequestHeader(string name, string value);
    }
}

// The Unity Test Framework, and the NUnit that comes with it.
namespace UnityEngine.TestTools
{
    public class UnityTestAttribute : Attribute { }
}

namespace NUnit.Framework
{
    public class SetUpAttribute : Attribute { }
    public class TearDownAttribute : Attribute { }

    public class Assert
    {
        public static extern void AreEqual(object expected, object actual);
        public static extern void IsNull(object anObject);
    }
}
